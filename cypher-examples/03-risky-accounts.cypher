// Which accounts behave like those whose messages were flagged?
CALL tawrmac.train('mail', {relationshipTypes: 'SENT', timeProperty: 'at', overwrite: true})
YIELD modelInfo
RETURN modelInfo.metrics.test AS test;

CALL tawrmac.classify.train('risk', {baseModel: 'mail', labelProperty: 'flagged', overwrite: true})
YIELD modelInfo
RETURN modelInfo.classes AS classes, modelInfo.metrics.test AS test;

// The probabilities are in the order of the classes: false, true.
CALL tawrmac.classify.stream('risk')
YIELD node, probabilities
RETURN node.name, probabilities[1] AS risk
ORDER BY risk DESC LIMIT 8;
