// The graph that the other examples and the docs use. Run it once, in an empty database.
// Paste the other examples a statement at a time: Neo4j Browser shows no results for a whole script.
// 60 people in six teams send 2,400 messages, mostly to a few team mates. Every tenth sends to anyone.
UNWIND range(0, 59) AS i
CREATE (p:Person:Customer {name: coalesce(['Ada', 'Bo', 'Cy'][i], 'Person ' + i), team: i / 10})
WITH collect(p) AS people
UNWIND range(1, 2400) AS n
// Two scrambled numbers stand in for rand(), so that everyone gets the same graph.
WITH people, n, n * n * n % 10007 % 60 AS from, n * n * 7919 % 10009 AS dice
WITH people, n, from,
     CASE
       WHEN from % 10 = 9 THEN dice % 60
       ELSE from / 10 * 10 + (from + [1, 1, 1, 1, 2, 2, 8, 1 + dice / 8 % 9][dice % 8]) % 10
     END AS to
WITH n, people[from] AS sender, people[to] AS receiver, from % 10 = 9 AS spam
WHERE sender <> receiver
CREATE (sender)-[:SENT {at: datetime('2025-01-01') + duration({hours: n}), flagged: spam}]->(receiver);

// They also place about 1,100 orders for 30 products, and each team has its favourites.
// The members of team 5 stop ordering, one after another.
UNWIND range(0, 29) AS i
CREATE (p:Product {name: 'Product ' + i, aisle: 'Aisle ' + i / 5})
WITH collect(p) AS products
MATCH (person:Person)
WITH products, person ORDER BY person.name
WITH products, collect(person) AS people
UNWIND range(1, 1200) AS n
WITH products, n, people[n * n * n % 10007 % 60] AS person, n * n * 7919 % 10009 AS dice
WITH n, person, dice, products[CASE dice % 8 WHEN 0 THEN dice / 8 % 30 ELSE person.team * 5 + dice % 5 END] AS product
WHERE person.team < 5 OR n < 300 + 70 * toInteger(right(person.name, 1))
CREATE (person)-[:PLACED]->(:Order {date: date('2025-01-01') + duration({days: n / 12})})-[:CONTAINS {quantity: 1 + dice % 3}]->(product);

// Some messages follow a call.
MATCH (sender)-[m:SENT]->(receiver) WHERE m.at.hour % 4 = 0
CREATE (receiver)-[:CALLED {startedAt: m.at - duration({minutes: 30})}]->(sender);

// Team mates also pay each other. On 9 April, Person 14 pays six strangers within ten minutes.
MATCH (payer)-[m:SENT {flagged: false}]->(payee) WHERE m.at.hour % 2 = 0
CREATE (payer)-[:PAID {at: m.at + duration({minutes: 20}), amount: 20 * (1 + payer.team) + m.at.day % 10}]->(payee);

UNWIND range(0, 5) AS i
MATCH (payer:Person {name: 'Person 14'}), (payee:Person {name: 'Person ' + (20 + 7 * i)})
CREATE (payer)-[:PAID {at: datetime('2025-04-09T03:00') + duration({minutes: 2 * i}), amount: 45}]->(payee);
