// Package stress is the body of every generated test. docs/generated-tests.md
// says what each test checks.
//
// The generator joins this package and those it imports into one test file in the
// user's package, and prefixes their package-level names. So, tests aside, those
// packages keep to these rules:
//
//   - They import only the standard library and each other, under the usual
//     names, and build with Go 1.24 on every platform.
//   - Package-level names differ by more than the case of their first letter,
//     and nothing else that is declared shares a name with one of them.
//   - They have no init functions, flags or build tags.
//   - They leave alone the predeclared names that users tend to redeclare: any,
//     cap, clear, close, comparable, complex, copy, delete, error, imag, max,
//     min, new, print, println, real, recover and rune.
//   - A comment names a declaration as its first word or in a doc link.
package stress
