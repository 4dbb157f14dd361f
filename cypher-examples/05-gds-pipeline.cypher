// Embeddings as the features of a GDS pipeline, which learns each person's team. Needs GDS.
CALL tawrmac.train('mail', {relationshipTypes: 'SENT', timeProperty: 'at', overwrite: true})
YIELD modelInfo
RETURN modelInfo.metrics.test AS test;

CALL gds.graph.project('people', 'Person', 'SENT', {nodeProperties: 'team'})
YIELD nodeCount
RETURN nodeCount;

CALL tawrmac.embed.mutate('mail', {graphName: 'people', mutateProperty: 'behaviour'})
YIELD nodePropertiesWritten
RETURN nodePropertiesWritten;

CALL gds.beta.pipeline.nodeClassification.create('teams');
CALL gds.beta.pipeline.nodeClassification.selectFeatures('teams', 'behaviour');
CALL gds.beta.pipeline.nodeClassification.addLogisticRegression('teams', {learningRate: 0.1, maxEpochs: 30});

CALL gds.beta.pipeline.nodeClassification.train('people', {
  pipeline: 'teams', modelName: 'teamModel', targetProperty: 'team', metrics: ['ACCURACY'],
  randomSeed: 1, concurrency: 1
})
YIELD modelInfo
RETURN modelInfo.metrics.ACCURACY.test AS accuracy;

CALL gds.model.drop('teamModel') YIELD modelName;
CALL gds.pipeline.drop('teams') YIELD pipelineName;
CALL gds.graph.drop('people') YIELD graphName;
