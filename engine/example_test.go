package engine_test

import (
	"context"
	"fmt"
	"log"

	"driftscope/engine"
)

func Example() {
	problem, err := engine.Parse(`
		var x1, x2 in {0, 1, 2, 3}
		minimize 1.5 x1 + x2
		subject to 2 x1 + x2 >= 1.5
		subject to x1 + 2 x2 >= 1.5
		set V = 200`)
	if err != nil {
		log.Fatal(err)
	}
	solver := problem.NewSolver()
	solver.Run(1000)
	fmt.Printf("with the transient: %.2f\n", solver.Average().Objective)

	solver.Restart()
	for range 1000 {
		solver.Step()
	}
	fmt.Printf("after a restart:    %.2f\n", solver.Average().Objective)

	optimum, _ := problem.Optimum(context.Background())
	fmt.Printf("the true optimum:   %.2f\n", optimum.Objective)
	// Output:
	// with the transient: 1.16
	// after a restart:    1.25
	// the true optimum:   1.25
}

func ExampleSolver_Backlogs() {
	problem, err := engine.Parse(`
		random arrival ~ bernoulli(0.3)
		random service ~ bernoulli(0.5)
		var serve in {0, 1}
		queue q: in arrival, out service * serve`)
	if err != nil {
		log.Fatal(err)
	}
	solver := problem.NewSolver()
	solver.Run(2_000_000)
	q := solver.Backlogs()["q"]
	fmt.Printf("a packet waits %.1f slots\n", q.Wait) // (1 − 0.3)/(0.5 − 0.3)
	// Output: a packet waits 3.5 slots
}
