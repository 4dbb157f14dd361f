// Once: the first model.
CALL tawrmac.train('mail', {relationshipTypes: 'SENT', timeProperty: 'at', overwrite: true})
YIELD modelInfo
RETURN modelInfo.metrics.test AS test;

// Every night: new events count without retraining, so writing again is enough.
// It replaces this model's earlier predictions.
CALL tawrmac.predict.write('mail', {topK: 3, writeRelationshipType: 'LIKELY_NEXT'})
YIELD relationshipsWritten
RETURN relationshipsWritten;

// Now and then: go on training on the latest events. The old model serves until this commits.
// With testFraction: 0 it learns from the very newest events too, and so has no test figures.
CALL tawrmac.train('mail', {initialModel: 'mail', latestEvents: 1000, testFraction: 0, maxEpochs: 2, overwrite: true})
YIELD modelInfo
RETURN modelInfo.validationEnd AS learnedUpTo, modelInfo.warnings AS warnings;

MATCH link = (:Person {team: 0})-[:LIKELY_NEXT]->()
RETURN link;
