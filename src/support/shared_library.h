// A library that is loaded on first need, because loading Clp or Ipopt with their BLAS takes longer than most
// solves, and even NLopt as long as a small one. Functions already linked into this program or module, as in
// a Python wheel, are used as they are.
#pragma once

#include <initializer_list>

#include <dlfcn.h>

namespace infimum {

/// Never unloads, so what `find` returns stays valid. Keep one in a function's `static const`.
class SharedLibrary {
 public:
  /// Looks for the function `probe` among those linked already, then in the first of `sonames` that loads.
  SharedLibrary(const char* probe, std::initializer_list<const char*> sonames) {
    // The default scope is the caller's, so it includes what a privately loaded module depends on.
    loaded_ = dlsym(RTLD_DEFAULT, probe) != nullptr;
    for (const char* soname : sonames) {
      if (loaded_) break;
      handle_ = dlopen(soname, RTLD_LAZY | RTLD_LOCAL);
      loaded_ = handle_ != nullptr && dlsym(handle_, probe) != nullptr;
    }
  }

  bool is_loaded() const { return loaded_; }

  /// Null if the library or the function is missing.
  template <class Function>
  Function* find(const char* name) const {
    return loaded_ ? reinterpret_cast<Function*>(dlsym(handle_, name)) : nullptr;
  }

 private:
  void* handle_ = RTLD_DEFAULT;
  bool loaded_ = false;
};

}  // namespace infimum

/// The library's function of this name, typed as its header declares it.
#define INFIMUM_FIND(library, function) (library).find<decltype(function)>(#function)
