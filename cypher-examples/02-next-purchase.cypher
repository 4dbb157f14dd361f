// What will each person buy next? The events are order nodes, so a query describes them.
CALL tawrmac.train('shop', {
  eventQuery: 'MATCH (source:Person)-[:PLACED]->(o:Order)-[line:CONTAINS]->(target:Product)
               RETURN source, target, o.date AS time, [line.quantity] AS features',
  sourceNodeLabel: 'Person',
  targetNodeLabel: 'Product',
  nodeKeyProperty: 'name',
  overwrite: true
})
YIELD modelInfo
RETURN modelInfo.metrics.test AS test;

CALL tawrmac.predict.write('shop', {topK: 3, writeProperty: 'nextProducts'})
YIELD nodePropertiesWritten
RETURN nodePropertiesWritten;

MATCH (ada:Person {name: 'Ada'})
RETURN ada.nextProducts, ada.nextProductsProbabilities;
