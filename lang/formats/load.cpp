#include "lang/formats/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>

#include "lang/formats/reading.hpp"
#include "lang/formats/rec.hpp"
#include "lang/syntax/encoding.hpp"

namespace valley {
namespace {

/// How much of a file is looked at to tell its format.
constexpr std::size_t kOpeningBytes = 1U << 16U;

struct Mark {
  std::string_view text;
  Format format;
};

constexpr auto kExtensions = std::to_array<Mark>({{".vly", Format::Valley},
                                                  {".rec", Format::Rec},
                                                  {".ari", Format::Ari},
                                                  {".trs", Format::Trs},
                                                  {".p", Format::Tptp},
                                                  {".tptp", Format::Tptp},
                                                  {".smt2", Format::Tip},
                                                  {".maude", Format::Maude}});

constexpr auto kOpenings = std::to_array<Mark>({{"REC-SPEC", Format::Rec},
                                                {"(format ", Format::Ari},
                                                {"(VAR", Format::Trs},
                                                {"(RULES", Format::Trs},
                                                {"(COMMENT", Format::Trs},
                                                {"(THEORY", Format::Trs},
                                                {"(CONDITIONTYPE", Format::Trs},
                                                {"(SIG", Format::Trs},
                                                {"(STRATEGY", Format::Trs},
                                                {"/*", Format::Tptp},
                                                {"tff(", Format::Tptp},
                                                {"thf(", Format::Tptp},
                                                {"cnf(", Format::Tptp},
                                                {"fof(", Format::Tptp},
                                                {"include('", Format::Tptp},
                                                {"(declare-", Format::Tip},
                                                {"(define-fun", Format::Tip},
                                                {"(set-", Format::Tip},
                                                {"(prove", Format::Tip}});

/// From the first line that is neither empty nor a comment of any of the formats.
std::string_view opening_of(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
    if (text.find_first_of("%;#") != 0) return text;
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
}

Loaded refuse(const Input& input, std::string_view format) {
  Loaded loaded;
  loaded.sources.add(input.name, input.bytes);
  loaded.diagnostics.push_back(
      {.message = fmt::format("Valley does not read the {} format", format),
       .notes = {
           "it reads its own language (.vly), REC-2017 (.rec), ARI (.ari), TPDB (.trs), TPTP (.p) and TIP (.smt2)"}});
  return loaded;
}

}  // namespace

std::optional<Format> format_of_extension(std::string extension) {
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const auto* const found = std::ranges::find(kExtensions, extension, &Mark::text);
  return found == kExtensions.end() ? std::nullopt : std::optional(found->format);
}

Format format_of(std::string_view name, std::string_view text) {
  if (const auto by_name = format_of_extension(std::filesystem::path(name).extension().string())) return *by_name;
  const std::string_view opening = opening_of(text);
  const auto* const by_text =
      std::ranges::find_if(kOpenings, [&](const Mark& mark) { return opening.starts_with(mark.text); });
  return by_text == kOpenings.end() ? Format::Valley : by_text->format;
}

Loaded load(std::span<const Input> inputs) {
  if (inputs.empty() || inputs[0].bare_terms) return load_valley(inputs);
  switch (format_of(inputs[0].name, decode(inputs[0].bytes.substr(0, kOpeningBytes)))) {
    case Format::Rec: return load_rec(inputs);
    case Format::Ari: return load_phrases(inputs, read_ari);
    case Format::Trs: return load_phrases(inputs, read_trs);
    case Format::Tptp: return load_phrases(inputs, read_tptp);
    case Format::Tip: return load_phrases(inputs, read_tip);
    case Format::Maude: return refuse(inputs[0], "Maude");
    default: return load_valley(inputs);
  }
}

}  // namespace valley
