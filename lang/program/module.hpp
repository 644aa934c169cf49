// Reading one module: its items go through the passes that context.hpp lists.
//
// An item with a fault drops out, and the names that it would have defined are lost. Their uses are not reported, so
// that one slip gives one error.
#pragma once

#include <deque>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "lang/program/context.hpp"
#include "lang/program/declare.hpp"
#include "lang/program/load.hpp"
#include "lang/program/scope.hpp"
#include "lang/syntax/parser.hpp"

namespace valley {

class ModuleReader {
 public:
  ModuleReader(Context& context, Scope& scope) : context_(context), scope_(scope) {}

  void adopt_builtins() { declarer_.adopt_builtins(); }
  /// `input` is what `file` was decoded from.
  void add_file(std::uint32_t file, const Input& input);
  /// False if one was refused as a whole.
  bool has_all_files() const { return has_all_files_; }
  /// The Names and Strings after `import`, which must be brought into the scope before `read`.
  std::vector<const Syntax*> imports();
  /// Adds the module to the program, unless the report has errors by the end.
  void read(bool with_statements);

 private:
  struct Entry {
    Item item;
    /// Null until the item is parsed, and again once it has dropped out.
    const Syntax* syntax = nullptr;
  };

  void warn_of_code_page(std::span<const Token> tokens, std::string_view bytes);
  void parse(Entry& entry);
  void declare(void (Declarer::*round)(const Syntax&));
  void define(bool with_statements);
  void drop(Entry& entry);
  /// As Report::attempt, but silent about a fault at a lost name.
  template <typename Work>
  bool attempt(const Entry& entry, const Work& work);

  Context& context_;
  Scope& scope_;
  Declarer declarer_{context_, scope_};
  std::deque<std::vector<Token>> tokens_;
  std::vector<Entry> entries_;
  std::unordered_set<std::string_view> lost_names_;
  bool has_all_files_ = true;
};

}  // namespace valley
