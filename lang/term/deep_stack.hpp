// Recursion that cannot crash.
//
// Code that follows the shape of its input may recurse, as long as it calls `check_depth` at each level.
// `on_deep_stack` gives it room: a very large stack whose pages are committed only as they are used.
#pragma once

#include <functional>
#include <stdexcept>

namespace valley {

class TooDeep : public std::runtime_error {
 public:
  TooDeep() : std::runtime_error("this is nested too deeply") {}
};

/// Runs `work` to its end and passes on what it throws. On a deep stack already, it is a plain call.
void on_deep_stack(const std::function<void()>& work);

/// Throws TooDeep when the calling thread's stack, deep or not, is nearly used up.
void check_depth();

}  // namespace valley
