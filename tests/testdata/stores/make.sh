#!/bin/sh
# Writes a store that uses every feature of the format, and its exports, into a
# new folder: sh make.sh v2. Run it once for each new version of the format.
set -eu
cd "$(dirname "$0")"
mkdir "$1"
store=$1/store.tgdb

tgdb import "$store" sources/domains.tg
tgdb index "$store" add sea.Thing.name
tgdb import "$store" sources/library.xmi --graph library
tgdb index "$store" add Book.pages --graph library
tgdb verifier "$store" sources/verifier.gretl --graph library
tgdb import "$store" sources/domains.tg --graph dropped
tgdb graphs "$store" drop dropped
tgdb export "$store" "$1/main-undone.tg"
tgdb transform "$store" sources/grow.gretl
tgdb undo "$store"
tgdb transform "$store" sources/grow.gretl
tgdb export "$store" "$1/main.tg"
tgdb export "$store" "$1/library.xmi" --graph library
gzip -9n "$store"
