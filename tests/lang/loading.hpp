// What the tests of the readers share.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>

#include "lang/program/load.hpp"

namespace valley {

inline std::string messages(const Loaded& loaded) {
  std::string text;
  for (const Diagnostic& diagnostic : loaded.diagnostics) text += render(diagnostic, loaded.sources);
  return text;
}

inline Loaded load_text(const std::string& text, const std::string& name = "test.vly") {
  const Input input{name, text};
  return load_valley({&input, 1});
}

/// Throws what went wrong, so that a test fails with it.
inline std::unique_ptr<Program> program_of(Loaded loaded) {
  if (!loaded.program) throw std::runtime_error(messages(loaded));
  return std::move(loaded.program);
}

inline std::unique_ptr<Program> program_of(const std::string& text) { return program_of(load_text(text)); }

inline std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

/// A folder that lasts as long as one test.
class Folder {
 public:
  Folder() {
    std::string name = testing::TempDir() + "/valley-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("no temporary folder");
    root_ = name;
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(root_); }

  Input write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << text;
    return {(root_ / name).string(), text};
  }

 private:
  std::filesystem::path root_;
};

}  // namespace valley
