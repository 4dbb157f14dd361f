// Who moves in the same circles as Ada?
CALL tawrmac.train('mail', {relationshipTypes: 'SENT', timeProperty: 'at', overwrite: true})
YIELD modelInfo
RETURN modelInfo.metrics.test AS test;

CALL tawrmac.embed.write('mail', {writeProperty: 'embedding', nodeKeyProperty: 'name'})
YIELD nodeCount, embeddingDimension
RETURN nodeCount, embeddingDimension;

CREATE VECTOR INDEX people IF NOT EXISTS FOR (p:Person) ON p.embedding
OPTIONS {indexConfig: {`vector.dimensions`: 256, `vector.similarity_function`: 'cosine'}};

CALL db.awaitIndexes();

MATCH (ada:Person {name: 'Ada'})
CALL db.index.vector.queryNodes('people', 6, ada.embedding)
YIELD node, score
WHERE node <> ada
RETURN node.name, node.team, score;
