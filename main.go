// Driftscope is a terminal laboratory for drift-plus-penalty optimization.
package main

import (
	"os"

	"driftscope/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
