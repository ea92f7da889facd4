// Command bareput commits one key to a bbolt file. It is the least that a process can do to make a
// change durable, and so the benchmark's baseline for a small commit.
package main

import (
	"errors"
	"log"
	"os"
	"strconv"

	"go.etcd.io/bbolt"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: bareput FILE")
	}
	db, err := bbolt.Open(os.Args[1], 0o666, nil)
	if err != nil {
		log.Fatal(err)
	}
	err = db.Update(func(tx *bbolt.Tx) error {
		bucket, err := tx.CreateBucketIfNotExists([]byte("bucket"))
		if err != nil {
			return err
		}
		return bucket.Put([]byte("key"), []byte(strconv.Itoa(tx.ID())))
	})
	if err = errors.Join(err, db.Close()); err != nil {
		log.Fatal(err)
	}
}
