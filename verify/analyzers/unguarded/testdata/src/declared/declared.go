package declared

import (
	"sync"

	"lib"
)

type Account struct {
	mu sync.RWMutex
	//concgen:guardedby mu
	balance int
	owner   string //concgen:guardedby mu
	//concgen:guardedby ledgerMu
	entries int
}

var ledgerMu sync.Mutex

func New() *Account {
	a := &Account{balance: 1}
	a.owner = "bank"
	return a
}

func (a *Account) Deposit(n int) { a.mu.Lock(); defer a.mu.Unlock(); a.add(n) }
func (a *Account) Balance() int  { a.mu.RLock(); defer a.mu.RUnlock(); return a.balance }
func (a *Account) Note()         { ledgerMu.Lock(); defer ledgerMu.Unlock(); a.entries++ }
func (a *Account) add(n int)     { a.balance += n }

// No majority is needed.
func (a *Account) Owner() string {
	return a.owner // want `Account.owner is read here without mu, which its declaration says guards it`
}

func (a *Account) Entries() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.entries // want `Account.entries is read here without ledgerMu`
}

func (a *Account) Zero() {
	a.mu.RLock()
	defer a.mu.RUnlock()
	a.balance = 0 // want `Account.balance is written here without mu`
}

func (a *Account) Bonus() {
	a.add(1) // want `this call leads to Account.balance being (read|written)`
}

func (a *Account) Maybe(isSafe bool) {
	if isSafe {
		a.mu.Lock()
		defer a.mu.Unlock()
	}
	a.balance = 1 // want `Account.balance is written here without mu`
}

func Transfer(from, to *Account) {
	from.mu.Lock()
	defer from.mu.Unlock()
	from.balance--
	to.balance++ // want `Account.balance is (read|written) here without mu`
}

func Grow(t *lib.Table) { t.Mu.Lock(); defer t.Mu.Unlock(); t.Rows++ }

func Rows(t *lib.Table) int {
	return t.Rows // want `Table.Rows is read here without Mu`
}
