package main

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
)

// A query asks the social network the same question in three languages. Each answer is one number.
type query struct{ name, greql, sql, cypher string }

var queries = []query{
	{
		"Lookup by attribute",
		`theElement(from p: V{Person} with p.name = "person123456" report p.age end)`,
		`SELECT age FROM person WHERE name = 'person123456'`,
		`MATCH (p:Person {name: 'person123456'}) RETURN p.age`,
	},
	{
		"20,000 such lookups",
		`sum(from i: list(0..19999), p: V{Person} with p.name = "person" ++ (i * 7) report p.age end)`,
		`SELECT sum(age) FROM generate_series(0, 19999) JOIN person ON name = 'person' || (value * 7)`,
		`UNWIND range(0, 19999) AS i WITH concat('person', CAST(i * 7 AS STRING)) AS name
		 MATCH (p:Person) WHERE p.name = name RETURN sum(p.age)`,
	},
	{
		"Scan",
		`count(from m: V{Post} with m.length % 7 = 3 report m end)`,
		`SELECT count(*) FROM post WHERE length % 7 = 3`,
		`MATCH (m:Post) WHERE m.length % 7 = 3 RETURN count(*)`,
	},
	{
		"2 hops from each of an age",
		`sum(from p: V{Person} with p.age = 30 report count(p -->{knows} -->{knows}) end)`,
		`SELECT count(*) FROM (SELECT DISTINCT p.id, b.target FROM person p
		 JOIN knows a ON a.source = p.id JOIN knows b ON b.source = a.target WHERE p.age = 30)`,
		`MATCH (p:Person {age: 30})-[:Knows]->()-[:Knows]->(q) WITH DISTINCT p.id AS a, q.id AS b RETURN count(*)`,
	},
	{
		"3 hops from each of an age",
		`sum(from p: V{Person} with p.age = 30 report count(p -->{knows} -->{knows} -->{knows}) end)`,
		`SELECT count(*) FROM (SELECT DISTINCT p.id, c.target FROM person p JOIN knows a ON a.source = p.id
		 JOIN knows b ON b.source = a.target JOIN knows c ON c.source = b.target WHERE p.age = 30)`,
		`MATCH (p:Person {age: 30})-[:Knows]->()-[:Knows]->()-[:Knows]->(q) WITH DISTINCT p.id AS a, q.id AS b RETURN count(*)`,
	},
	{
		"Join on attributes across an edge",
		`count(from p: V{Person}, q: p -->{knows} with p.age = q.age report q end)`,
		`SELECT count(*) FROM knows JOIN person p ON p.id = source JOIN person q ON q.id = target WHERE p.age = q.age`,
		`MATCH (p:Person)-[:Knows]->(q:Person) WHERE p.age = q.age RETURN count(*)`,
	},
	{
		"Anti-join",
		`count(from p: V{Person} with isEmpty(p <--{PostLinksToAuthor}) report p end)`,
		`SELECT count(*) FROM person p WHERE NOT EXISTS (SELECT 1 FROM post WHERE author = p.id)`,
		`MATCH (p:Person) WHERE NOT EXISTS { MATCH (p)<-[:Author]-(:Post) } RETURN count(*)`,
	},
	{
		"Aggregation by group",
		`max(from c: V{City} report sum(from p: c <--{PersonLinksToCity}, m: p <--{PostLinksToAuthor} report m.length end) end)`,
		`SELECT max(total) FROM (SELECT sum(length) AS total FROM person p JOIN post ON author = p.id GROUP BY city)`,
		`MATCH (c:City)<-[:LivesIn]-(:Person)<-[:Author]-(m:Post) WITH c.id AS city, sum(m.length) AS total RETURN max(total)`,
	},
	{
		"Closure",
		`count(theElement(from p: V{Person} with p.name = "person1" report p end) -->{knows}*)`,
		`WITH RECURSIVE seen(id) AS (SELECT id FROM person WHERE name = 'person1'
		 UNION SELECT target FROM knows JOIN seen ON source = seen.id) SELECT count(*) FROM seen`,
		`MATCH (p:Person {name: 'person1'})-[:Knows* SHORTEST 1..30]->(q:Person) WHERE q.id <> p.id RETURN count(*) + 1`,
	},
	{
		"Reachability",
		`count(from p, q: V{Person} with p.name = "person1" and q.name = "person123456" and p -->{knows}* q report q end)`,
		`WITH RECURSIVE seen(id) AS (SELECT id FROM person WHERE name = 'person1'
		 UNION SELECT target FROM knows JOIN seen ON source = seen.id)
		 SELECT EXISTS (SELECT 1 FROM seen WHERE id = (SELECT id FROM person WHERE name = 'person123456'))`,
		`MATCH (:Person {name: 'person1'})-[:Knows* SHORTEST 1..30]->(:Person {name: 'person123456'}) RETURN count(*)`,
	},
}

// measureQueries times whole processes of tgdb and of the sqlite3 shell, whose answers must agree.
func (b *bench) measureQueries() error {
	if err := need("sqlite3"); err != nil {
		return err
	}
	if err := b.loadSocial(); err != nil {
		return err
	}
	kuzu, err := b.measureKuzu()
	if err != nil {
		return err
	}
	printHeader("Query", "tgdb", "sqlite3", "Times faster", "Met", "Kùzu, already open")
	product := 1.0
	for i, q := range queries {
		ours, theirs, err := b.measureQuery(q)
		if err != nil {
			return err
		}
		for _, peer := range []sample{theirs, kuzu[i]} {
			if got, want := strings.TrimSpace(ours.output), strings.TrimSpace(peer.output); peer.time != 0 && got != want {
				return fmt.Errorf("%s: tgdb answers %s, a peer %s", q.name, got, want)
			}
		}
		speedup := theirs.over(ours)
		product *= speedup
		printRow(q.name, formatTime(ours.time), formatTime(theirs.time), formatFigure(speedup), b.verdict(speedup >= 1), formatTime(kuzu[i].time))
	}
	mean := math.Pow(product, 1/float64(len(queries)))
	printRow("Geometric mean (target: 3)", "", "", formatFigure(mean), b.verdict(mean >= 3), "")
	return nil
}

func (b *bench) measureQuery(q query) (ours, theirs sample, err error) {
	jobs := []job{
		{command: b.tgdb("query", b.path("social.tgdb"), "--format", "json", q.greql)},
		{command: []string{"sqlite3", "-readonly", b.path("social.sqlite"), q.sql}},
	}
	s, err := measure(b.runs, jobs...)
	if err == nil && s[1].time < 50*time.Millisecond {
		s, err = measure(shortRuns*b.runs, jobs...)
	}
	if err != nil {
		return ours, theirs, err
	}
	return s[0], s[1], nil
}

// measureKuzu returns a sample for each query, or zeros without Kùzu. Its times leave out starting
// Node and opening the database, which favours it.
func (b *bench) measureKuzu() ([]sample, error) {
	samples := make([]sample, len(queries))
	if b.kuzu == "" {
		return samples, nil
	}
	command := []string{"node", b.socialFile("kuzu.cjs"), b.kuzu, b.dir, strconv.Itoa(b.runs)}
	for _, q := range queries {
		command = append(command, q.cypher)
	}
	text, err := output(command...)
	lines := json.NewDecoder(strings.NewReader(text))
	for i := 0; i < len(samples) && err == nil; i++ {
		var line struct {
			Answer      string
			Nanoseconds time.Duration
		}
		err = lines.Decode(&line)
		samples[i] = sample{time: line.Nanoseconds, output: line.Answer}
	}
	return samples, err
}
