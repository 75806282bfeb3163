package modelcheck

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/concgen/concgen/verify/internal/protocol"
)

// encodeSchedule writes a schedule as TURNS_CHOICES_SPINS, with empty parts left off the end.
//
//	TURNS    a goroutine, and how many steps it takes. A goroutine is its number in base 16, with
//	         the letters from a to p for digits.
//	CHOICES  numbers, separated by dots
//	SPINS    numbers in base 36, separated by dots
func encodeSchedule(schedule protocol.Schedule) string {
	var turns strings.Builder
	var choices, spins []string
	for _, turn := range schedule.Turns {
		letters := string(rune('a' + turn.Thread%16))
		for rest := turn.Thread / 16; rest > 0; rest /= 16 {
			letters = string(rune('a'+rest%16)) + letters
		}
		turns.WriteString(letters + strconv.Itoa(turn.Steps))
	}
	for _, choice := range schedule.Choices {
		choices = append(choices, strconv.Itoa(choice))
	}
	for len(choices) > 0 && choices[len(choices)-1] == "0" {
		choices = choices[:len(choices)-1]
	}
	for _, spin := range schedule.Spins {
		spins = append(spins, strconv.FormatUint(uint64(spin), 36))
	}
	return strings.TrimRight(turns.String()+"_"+strings.Join(choices, ".")+"_"+strings.Join(spins, "."), "_")
}

var (
	scheduleForm = regexp.MustCompile(`^((?:(?:[b-p][a-p]{0,2})?[a-p]\d{1,8})*)(?:_([0-9.]*)(?:_([0-9a-z.]*))?)?$`)
	turnForm     = regexp.MustCompile(`([a-p]+)(\d+)`)
)

func parseSchedule(text string) (schedule protocol.Schedule, ok bool) {
	parts := scheduleForm.FindStringSubmatch(text)
	if parts == nil {
		return schedule, false
	}
	for _, found := range turnForm.FindAllStringSubmatch(parts[1], -1) {
		var turn protocol.Turn
		for _, letter := range found[1] {
			turn.Thread = 16*turn.Thread + int(letter-'a')
		}
		turn.Steps, _ = strconv.Atoi(found[2]) // it has at most eight digits
		schedule.Turns = append(schedule.Turns, turn)
	}
	isDot := func(r rune) bool { return r == '.' }
	for digits := range strings.FieldsFuncSeq(parts[2], isDot) {
		choice, err := strconv.Atoi(digits)
		if err != nil {
			return schedule, false
		}
		schedule.Choices = append(schedule.Choices, choice)
	}
	for digits := range strings.FieldsFuncSeq(parts[3], isDot) {
		identity, err := strconv.ParseUint(digits, 36, 32)
		if err != nil {
			return schedule, false
		}
		schedule.Spins = append(schedule.Spins, uint32(identity))
	}
	return schedule, true
}
