// From orders to a mailing list with expected sales.
// Each order is a node. With a horizon, a probability is the chance of a purchase within that period.
CALL tawrmac.train('shop', {
  eventNode: {label: 'Order', toSource: 'PLACED', toTarget: 'CONTAINS'},
  timeProperty: 'date',
  sourceNodeLabel: 'Customer',
  targetNodeLabel: 'Product',
  nodeKeyProperty: 'name',
  horizon: duration({days: 7}),
  overwrite: true
})
YIELD modelInfo
UNWIND modelInfo.calibration AS bin
RETURN sum(bin.expected) AS expected, sum(bin.happened) AS happened;

// Would the lists have beaten what each customer buys anyway?
CALL tawrmac.backtest('shop', {topK: 3, scorers: ['model', 'habits']})
YIELD scorer, links, recall, recallInterval
RETURN links, scorer, recall, recallInterval;

// Keep the 100 likeliest purchases of the coming week, at most three a customer.
CALL tawrmac.predict.write('shop', {topK: 3, topN: 100, writeRelationshipType: 'MAY_BUY'})
YIELD relationshipsWritten
RETURN relationshipsWritten;

// The mailing list. These are the sales to expect without the mail: what it adds takes an experiment.
MATCH (customer:Customer)-[offer:MAY_BUY]->(product)
RETURN customer.name, collect(product.name) AS products, sum(offer.probability) AS expectedSales
ORDER BY expectedSales DESC;

// Who should hear about one product?
MATCH (product:Product) WITH product ORDER BY product.name LIMIT 1
CALL tawrmac.predict.stream('shop', {targetNodes: product, topKPer: 'target', topK: 5})
YIELD source, probability
RETURN source.name, probability;
