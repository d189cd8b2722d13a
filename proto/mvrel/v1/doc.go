// Package mvrelv1 is the generated gRPC protocol of an mvrel cluster. The
// .proto files beside it document it, and package client wraps it for Go programs.
package mvrelv1
