package main

// release is stated here and nowhere else, so that every way of building agrees.
// The Makefile reads this line.
const release = "0.1.0"

func version() string { return release }
