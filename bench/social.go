package main

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// The social network that the queries run on. Whom a person knows is drawn from the whole network, so
// no order of storage keeps friends together.
const (
	cities     = 1000
	people     = 200_000
	posts      = 300_000
	maxFriends = 10 // each person has from 1 up to this many
)

func (b *bench) socialFile(name string) string { return filepath.Join(b.root, "bench", "social", name) }

// loadSocial puts the same network into tgdb and SQLite, and leaves the CSV files for Kùzu.
func (b *bench) loadSocial() error {
	store, database := b.path("social.tgdb"), b.path("social.sqlite")
	if err := errors.Join(b.writeSocial(), remove(store), remove(database)); err != nil {
		return err
	}
	for _, command := range [][]string{
		b.tgdb("import", store, b.path("social.xmi"), "--schema", b.socialFile("social.ecore")),
		b.tgdb("index", store, "add", "Person.name"),
		b.tgdb("index", store, "add", "Person.age"),
		{"sqlite3", "-bail", database, fmt.Sprintf(".cd %q", b.dir), fmt.Sprintf(".read %q", b.socialFile("load.sql"))},
	} {
		if _, err := output(command...); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) writeSocial() (err error) {
	files := map[string]*bufio.Writer{}
	for _, name := range []string{"social.xmi", "city.csv", "person.csv", "knows.csv", "post.csv"} {
		file, errCreate := os.Create(b.path(name))
		if errCreate != nil {
			return errCreate
		}
		files[name] = bufio.NewWriter(file)
		defer func() { err = errors.Join(err, files[name].Flush(), file.Close()) }()
	}
	// In the XMI, people, cities and posts are roots in that order, and "/n" is the n-th root.
	xmi, random := files["social.xmi"], rand.New(rand.NewPCG(1, 1))
	fmt.Fprintln(xmi, `<xmi:XMI xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns="urn:tgdb:bench:social">`)
	for id := range people {
		var knows []string
		for range 1 + random.IntN(maxFriends) {
			friend := random.IntN(people)
			if reference := fmt.Sprint("/", friend); friend != id && !slices.Contains(knows, reference) {
				knows = append(knows, reference)
				fmt.Fprintf(files["knows.csv"], "%d,%d\n", id, friend)
			}
		}
		age, city := 18+random.IntN(70), random.IntN(cities)
		fmt.Fprintf(files["person.csv"], "%d,person%d,%d,%d\n", id, id, age, city)
		fmt.Fprintf(xmi, `<Person name="person%d" age="%d" city="/%d" knows="%s"/>`+"\n", id, age, people+city, strings.Join(knows, " "))
	}
	for id := range cities {
		fmt.Fprintf(files["city.csv"], "%d,city%d\n", id, id)
		fmt.Fprintf(xmi, `<City name="city%d"/>`+"\n", id)
	}
	for id := range posts {
		length, author := 1+random.IntN(2000), random.IntN(people)
		fmt.Fprintf(files["post.csv"], "%d,%d,%d\n", id, length, author)
		fmt.Fprintf(xmi, `<Post length="%d" author="/%d"/>`+"\n", length, author)
	}
	fmt.Fprintln(xmi, `</xmi:XMI>`)
	return nil
}
