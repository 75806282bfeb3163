package main

import (
	"errors"
	"sync"
	"testing"
)

// "concgen test --run Transfer" runs these under every schedule.

func TestTransfersInOppositeDirections(t *testing.T) {
	b := newBank()
	left, right := b.NewCell(100), b.NewCell(100)
	var tellers sync.WaitGroup
	for _, accounts := range [][2]*bankCell{{left, right}, {right, left}} {
		tellers.Go(func() {
			if err := transfer(b, accounts[0], accounts[1], 60); err != nil {
				t.Error(err)
			}
		})
	}
	if balances := b.Snapshot(left, right); balances[0]+balances[1] != 200 {
		t.Errorf("an onlooker saw %v", balances)
	}
	tellers.Wait()
}

func TestTransferCannotSpendTwice(t *testing.T) {
	b := newBank()
	payer, payee := b.NewCell(100), b.NewCell(0)
	results := make(chan error)
	for range 2 {
		go func() { results <- transfer(b, payer, payee, 60) }()
	}
	if first, second := <-results, <-results; errors.Is(first, errOverdrawn) == errors.Is(second, errOverdrawn) {
		t.Errorf("got %v and %v, want just one to be refused", first, second)
	}
}
