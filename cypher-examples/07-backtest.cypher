// How good would the predictions have been? Go back to where the model's test events begin.
CALL tawrmac.train('mail', {relationshipTypes: 'SENT', timeProperty: 'at', overwrite: true})
YIELD modelInfo
RETURN modelInfo.metrics.test AS test;

// Name three people for each sender as of that time, and see who was written to in the next week.
CALL tawrmac.model.list('mail') YIELD modelInfo
WITH modelInfo.validationEnd + duration('PT1S') AS mark
CALL tawrmac.predict.stream('mail', {asOf: mark, topK: 3})
YIELD source, target, rank
WITH rank, EXISTS { (source)-[m:SENT]->(target) WHERE mark <= m.at < mark + duration('P7D') } AS happened
RETURN rank, avg(toInteger(happened)) AS shareThatHappened
ORDER BY rank;

// The standard figures for the same events, beside two baselines.
CALL tawrmac.evaluate('mail', {negativeSampling: ['random', 'historical']})
YIELD scorer, negativeSampling, ap, mrr, hitsAt10
RETURN negativeSampling, scorer, ap, mrr, hitsAt10;
