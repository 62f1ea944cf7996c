package main

// release is stated here and nowhere else, so that every way of building agrees.
// The Makefile reads this line.
const release = "0.2.0"

func version() string { return release }
