//go:build !linux

package main

func memoryCap() int64 { return 0 }

func preferHugePages() {}
