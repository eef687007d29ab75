package portwire

// Replaced is the reason in the close frame of a socket whose port was taken by
// a new one. Two telephones that reconnected after it would take turns for ever.
const Replaced = "replaced by another telephone"
