package harrismichael

// What the schemes use. This file is not part of the template.
var _, _, _ = (*node[int]).reset, (*node[int]).loadCell, (*node[int]).storeCell
