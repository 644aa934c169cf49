// What Tab suggests, and how help and pictures are written.
#include <gmock/gmock.h>

#include "interp/cli/dot.hpp"
#include "interp/cli/help.hpp"
#include "interp/cli/suggestions.hpp"
#include "interp/cli/text.hpp"
#include "tests/interp/cli/process.hpp"

namespace valley::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::vector<std::string> suggested(const std::string& text) {
  return cli::suggest(text, [] { return std::vector<std::string>{"even", "map", "max", "théta"}; }).words;
}

TEST(Help, FitsTheWindowAndLosesNoWord) {
  const auto without_blanks = [](std::string text) {
    std::erase_if(text, [](char c) { return c == ' ' || c == '\n'; });
    return text;
  };
  for (std::size_t width = 24; width <= 80; ++width) {
    const std::string help = cli::help_at_prompt(width);
    for (const std::string_view line : cli::split(help, '\n')) EXPECT_LE(line.size(), width) << line;
    EXPECT_EQ(without_blanks(help), without_blanks(cli::help_at_prompt(std::string::npos)));
  }
  EXPECT_EQ(cli::wrapped("ab  ", "one two three four five six", 24), "ab  one two three four\n    five six\n");
}

TEST(Suggestions, NamesAndTheWordsThatFitThePlace) {
  EXPECT_THAT(suggested("1 + f(ma"), ElementsAre("map", "max"));
  EXPECT_THAT(suggested("ev"), ElementsAre("eval ", "even"));
  EXPECT_THAT(suggested("1 + ev"), ElementsAre("even"));
  EXPECT_THAT(suggested(":type thé"), ElementsAre("théta"));
  EXPECT_THAT(suggested("length(\"ma"), IsEmpty());
  EXPECT_THAT(suggested("import prel"), ElementsAre("prelude"));
}

TEST(Suggestions, CommandsOptionsAndTheirValues) {
  EXPECT_THAT(suggested(":t"), ElementsAre(":trace ", ":type "));
  EXPECT_THAT(suggested(":set gr"), ElementsAre("graph ", "graph-nodes "));
  EXPECT_THAT(suggested(":set search "), ElementsAre("depth", "fair"));
  EXPECT_THAT(suggested("x =? 1 with limit 1, ti"), ElementsAre("timeout "));
  EXPECT_THAT(suggested("x =? 1 with gr"), IsEmpty());
  EXPECT_THAT(suggested("complete with order lpo(map, ev"), ElementsAre("even"));
}

TEST(Suggestions, Paths) {
  const Folder folder;
  for (const char* name : {"a b.vly", "all/c.vly", ".hidden"}) folder.write(name, "");
  const std::string path = folder.path().string();
  EXPECT_THAT(suggested(":l " + path + "/"), ElementsAre("a b.vly", "all/"));
  EXPECT_THAT(suggested(":save " + path + "/a "), ElementsAre("a b.vly"));
  EXPECT_THAT(suggested("import \"" + path + "/all/"), ElementsAre("c.vly\""));
  EXPECT_THAT(suggested(":load " + path + "/none/"), IsEmpty());
}

TEST(Dot, NothingInALabelIsMarkup) {
  EXPECT_EQ(cli::dot_label("\"]; \\N &lt; <é>\x1b\n\\"), R"("\"]; \\N &amp;lt; <é> \n\\")");
}

TEST(Dot, ALongLineIsBrokenBetweenCharacters) {
  std::string line;
  for (int count = 0; count < 64; ++count) line += "é";
  EXPECT_EQ(cli::dot_label(line + "é"), '"' + line + "\\né\"");
}

TEST(Dot, TheFlagDrawsEachStatementAndChangesNoResult) {
  const Folder folder;
  const std::string file = folder.path() / "a.dot";
  const Finished run =
      run_valley({"--graph", file, "-e", "tail(\"a\\\"\")", "-e", "assert true", "-e", "not(b) =? true"});
  EXPECT_EQ(run.out, "\"\\\"\"\nb = false\nno more answers\n");
  EXPECT_THAT(read_file(file), HasSubstr(R"(n1_1 [label="\"\\\"\"")"));
  EXPECT_THAT(read_file(file), HasSubstr("b := false"));
  EXPECT_THAT(read_file(file), testing::Not(HasSubstr("cluster_3")));
}

TEST(Dot, AFileHasABoundOnItsPictures) {
  const Folder folder;
  std::string program;
  for (int count = 0; count < 22; ++count) program += "eval 1\n";
  const Finished run = run_valley({"--graph", folder.path() / "a.dot", "-"}, program);
  EXPECT_THAT(run.err, HasSubstr("only the first 20"));
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(read_file(folder.path() / "a.dot"), testing::Not(HasSubstr("cluster_21")));
}

}  // namespace
}  // namespace valley::test
