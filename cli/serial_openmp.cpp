// Debian's CHOLMOD opens an OpenMP region for every update of a supernode, and libgomp makes a system call for each
// even when the team has one thread, which costs more than the update. Nothing else in this program uses OpenMP, so
// this definition takes libgomp's place and runs each region on the calling thread. The Python module has it too,
// where it holds only for the libraries that are loaded with that.

// NOLINTNEXTLINE(readability-identifier-naming): the name is fixed by the compiler's ABI
extern "C" [[gnu::visibility("default")]] void GOMP_parallel(void (*region)(void*), void* data, unsigned /*threads*/,
                                                             unsigned /*flags*/) {
  region(data);
}
