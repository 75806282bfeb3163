package driver

import (
	"fmt"
	"go/types"

	"github.com/concgen/concgen/verify/internal/model"
)

// callWithFunction is like call, for the two methods that call back. It returns "" if the
// method has another form.
func (b *builder) callWithFunction(receiver string, method *types.Func, kind model.OpKind) string {
	signature := method.Signature()
	if kind == model.OpScan {
		yield := callback(callback(signature.Results(), 0, 1).Params(), 0, 1)
		switch {
		case signature.Params().Len() > 0:
		case b.roles[valueRole] == nil && b.fits(yield.Params(), "K"):
			return fmt.Sprintf("func(__0 func(ConcgenKey, ConcgenValue) bool) { %s.All()(func(__1 ConcgenKey) bool { return __0(__1, 0) }) }", receiver)
		case b.roles[valueRole] != nil && b.fits(yield.Params(), "KV"):
			return fmt.Sprintf("func(__0 func(ConcgenKey, ConcgenValue) bool) { %s.All()(__0) }", receiver)
		}
		return ""
	}
	// Only generated code is known to number its actions as the model does.
	decide := callback(signature.Params(), 1, 2)
	if b.Implementation.Set || decide.Results().Len() != 2 || !b.fits(decide.Params(), "VB") || !b.fits(signature.Results(), "VB") {
		return ""
	}
	return fmt.Sprintf(`func(__0 ConcgenKey, __1 func(ConcgenValue, bool) (ConcgenValue, int)) (ConcgenValue, bool) {
return %s.Compute(__0, func(__2 ConcgenValue, __3 bool) (ConcgenValue, %s) { __4, __5 := __1(__2, __3); return __4, %[2]s(__5) })
}`, receiver, b.spellType(decide.Results().At(1).Type()))
}

// callback returns the i'th of count variables if it is a function, or else one that takes
// and gives nothing.
func callback(variables *types.Tuple, i, count int) *types.Signature {
	if variables.Len() == count {
		if signature, ok := variables.At(i).Type().Underlying().(*types.Signature); ok {
			return signature
		}
	}
	return types.NewSignatureType(nil, nil, nil, nil, nil, false)
}
