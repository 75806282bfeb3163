package mailbox

// What is used under another name. This file is not part of the template.
var _, _ = (*Channel[int]).sendAtOnce, (*Channel[int]).enqueueUnbounded
