// Embeddings as the features of a GDS link pipeline. Needs GDS.
// An embedding knows every event before its time, so it gives away the links that the pipeline holds out.
// Embed as of a cut, and let the pipeline learn only the links that were first made after it.
CALL tawrmac.train('mail', {relationshipTypes: 'SENT', timeProperty: 'at', overwrite: true})
YIELD modelInfo
RETURN modelInfo.validationEnd AS cut;

CALL tawrmac.model.list('mail') YIELD modelInfo
WITH modelInfo.validationEnd AS cut
MATCH (a:Person)
OPTIONAL MATCH (a)-[m:SENT]-(b:Person) WHERE a.name < b.name
WITH cut, a, b, min(m.at) AS first
WITH gds.graph.project('later', a, CASE WHEN first > cut THEN b END, {relationshipType: 'MET'},
                       {undirectedRelationshipTypes: ['MET']}) AS graph, cut
CALL tawrmac.embed.mutate('mail', {graphName: graph.graphName, mutateProperty: 'before', asOf: cut})
YIELD nodePropertiesWritten
RETURN graph.relationshipCount AS laterLinks, nodePropertiesWritten;

CALL gds.beta.pipeline.linkPrediction.create('links');
CALL gds.beta.pipeline.linkPrediction.addFeature('links', 'cosine', {nodeProperties: ['before']});
CALL gds.beta.pipeline.linkPrediction.configureSplit('links', {testFraction: 0.3, trainFraction: 0.8, validationFolds: 2});
CALL gds.beta.pipeline.linkPrediction.addLogisticRegression('links');

CALL gds.beta.pipeline.linkPrediction.train('later', {
  pipeline: 'links', modelName: 'linkModel', targetRelationshipType: 'MET', metrics: ['AUCPR'], randomSeed: 1
})
YIELD modelInfo
RETURN modelInfo.metrics.AUCPR.test AS areaUnderPrecisionRecall;

CALL gds.model.drop('linkModel') YIELD modelName;
CALL gds.pipeline.drop('links') YIELD pipelineName;
CALL gds.graph.drop('later') YIELD graphName;
