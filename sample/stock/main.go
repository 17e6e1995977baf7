package main

import "fmt"

type shelf struct {
	count int
}

func (s shelf) restock(n int) {
	s.count += n
}

func level(count int) string {
	if count == 0 {
		return "sold out"
	} else if count < 5 {
		return "low"
	} else {
		return "in stock"
	}
}

func main() {
	var s shelf
	s.restock(12)
	fmt.Println(level(s.count))
}
