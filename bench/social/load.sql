-- Run in the folder that has the CSV files. Each query finds a covering index.
CREATE TABLE city (id INTEGER PRIMARY KEY, name TEXT);
CREATE TABLE person (id INTEGER PRIMARY KEY, name TEXT, age INTEGER, city INTEGER);
CREATE TABLE post (id INTEGER PRIMARY KEY, length INTEGER, author INTEGER);
CREATE TABLE knows (source INTEGER, target INTEGER, PRIMARY KEY (source, target)) WITHOUT ROWID;
.import --csv city.csv city
.import --csv person.csv person
.import --csv post.csv post
.import --csv knows.csv knows
CREATE INDEX person_name ON person (name);
CREATE INDEX person_age ON person (age);
CREATE INDEX person_city ON person (city, age);
CREATE INDEX post_author ON post (author, length);
CREATE INDEX knows_target ON knows (target, source);
ANALYZE;
VACUUM;
