package buckets

// The variants that only linking uses. This file is not part of the template.
var _, _ = nextHalfStep, appendCopies[int, int]
