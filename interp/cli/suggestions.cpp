#include "interp/cli/suggestions.hpp"

#include <cctype>
#include <filesystem>

#include "interp/cli/directives.hpp"
#include "interp/cli/preferences.hpp"
#include "interp/cli/text.hpp"

namespace valley::cli {
namespace {

using Words = std::vector<std::string>;

constexpr std::array kOpeningWords{"assert ", "check",   "complete", "data ",    "eval ",  "import ", "infix ",
                                   "infixl ", "infixr ", "op ",      "private ", "prove ", "solve ",  "sort "};
constexpr std::array kInnerWords{"else ", "otherwise", "then ", "with "};

Suggestions those_that_fit(std::string_view typed, Words words) {
  std::erase_if(words, [&](const std::string& word) { return !word.starts_with(typed); });
  std::ranges::sort(words);
  const auto are_alike = [](const std::string& a, const std::string& b) { return trimmed(a) == trimmed(b); };
  words.erase(std::unique(words.begin(), words.end(), are_alike), words.end());
  return {typed.size(), std::move(words)};
}

std::string_view after_last(std::string_view text, std::string_view separators) {
  return text.substr(text.find_last_of(separators) + 1);
}

std::string_view last_name(std::string_view text) {
  const auto is_in_name = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || byte == '_' || byte == '\'' || byte >= 0x80;
  };
  return {std::find_if_not(text.rbegin(), text.rend(), is_in_name).base(), text.end()};
}

Suggestions suggest_path(std::string_view typed) {
  const bool is_quoted = typed.starts_with('"');
  if (is_quoted) typed.remove_prefix(1);
  const std::string_view name = after_last(typed, "/");
  const std::string folder = path_of(typed.substr(0, typed.size() - name.size()));
  Words words;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder.empty() ? "." : folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::string found = entry->path().filename();
    const bool is_hidden = found.starts_with('.') && !name.starts_with('.');
    // A terminal would obey such a name.
    if (is_hidden || std::ranges::any_of(found, [](unsigned char byte) { return byte < ' '; })) continue;
    std::error_code ignored;
    words.push_back(found + (entry->is_directory(ignored) ? "/" : is_quoted ? "\"" : ""));
  }
  return those_that_fit(name, std::move(words));
}

/// `text` is the beginning of an option and its value.
Suggestions suggest_option(std::string_view text, bool follows_with) {
  text.remove_prefix(indentation(text).size());
  const std::size_t blank = text.find(' ');
  Words words;
  if (blank == std::string_view::npos) {
    for (const Option& option : kOptions) {
      if (option.follows_with || !follows_with)
        words.push_back(std::string(option.name) + (option.placeholder.empty() ? "" : " "));
    }
    return those_that_fit(text, std::move(words));
  }
  const Option* option = option_named(text.substr(0, blank));
  if (option == nullptr) return {};
  if (option->placeholder.starts_with("FILE")) return suggest_path(text.substr(blank + 1));
  for (const std::string_view value : split(option->placeholder, '|')) {
    if (!value.empty() && std::islower(value.front()) != 0) words.emplace_back(value);
  }
  return those_that_fit(after_last(text, " "), std::move(words));
}

Suggestions suggest_in_item(std::string_view text, const std::function<Words()>& names) {
  const std::string_view word = last_name(text);
  const bool is_in_string = std::ranges::count(text, '"') % 2 == 1;
  if (text.starts_with("import ")) {
    return is_in_string ? suggest_path(text.substr(text.rfind('"')))
                        : those_that_fit(word, api::standard_module_names());
  }
  if (is_in_string) return {};
  if (const std::size_t with = text.rfind(" with "); with != std::string_view::npos) {
    if (text.starts_with("op ")) return those_that_fit(word, {"assoc", "comm"});
    // Within brackets it is an order, which names symbols.
    const std::string_view options = text.substr(with + std::string_view(" with ").size());
    if (std::ranges::count(options, '(') == std::ranges::count(options, ')')) {
      return suggest_option(after_last(options, ","), true);
    }
  }
  Words words = names();
  if (word.size() == text.size()) {
    words.insert(words.end(), kOpeningWords.begin(), kOpeningWords.end());
  } else {
    words.insert(words.end(), kInnerWords.begin(), kInnerWords.end());
  }
  return those_that_fit(word, std::move(words));
}

}  // namespace

Suggestions suggest(std::string_view text, const std::function<Words()>& names) {
  text = after_last(text, "\n");
  text.remove_prefix(indentation(text).size());
  if (!text.starts_with(':')) return suggest_in_item(text, names);
  const std::size_t blank = text.find(' ');
  if (blank == std::string_view::npos) {
    Words words;
    for (const Directive& each : kDirectives)
      words.push_back(std::string(each.name) + (each.parameter.empty() ? "" : " "));
    return those_that_fit(text, std::move(words));
  }
  const Directive* directive = directive_named(text.substr(0, blank));
  if (directive == nullptr || directive->parameter.empty()) return {};
  text.remove_prefix(blank);
  text.remove_prefix(indentation(text).size());
  if (directive->parameter.find("FILE") != std::string_view::npos) return suggest_path(text);
  if (directive->parameter.find("OPTION") != std::string_view::npos) return suggest_option(text, false);
  return directive->kind == Directive::Kind::Trace ? suggest_in_item(text, names)
                                                   : those_that_fit(last_name(text), names());
}

}  // namespace valley::cli
