package main

import "fmt"

func twice(n int) int {
	doubled := n * 2
	return doubled
}

func main() {
	fmt.Println(twice(3))
}
