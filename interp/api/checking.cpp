#include "interp/api/checking.hpp"

#include <utility>

#include "interp/api/execution.hpp"
#include "interp/check/check.hpp"

namespace valley::api {
namespace {

Verdict::Question question_about(Property property) {
  switch (property) {
    case Property::Orthogonality: return Verdict::Question::Orthogonality;
    case Property::Termination: return Verdict::Question::Termination;
    case Property::Confluence: return Verdict::Question::Confluence;
    case Property::Exhaustiveness: break;
  }
  return Verdict::Question::Exhaustiveness;
}

Verdict::Kind kind_of_answer(check::Answer answer) {
  switch (answer) {
    case check::Answer::Yes: return Verdict::Kind::Yes;
    case check::Answer::No: return Verdict::Kind::No;
    case check::Answer::Unknown: break;
  }
  return Verdict::Kind::Unknown;
}

}  // namespace

Verdict verdict_of(check::Finding finding) {
  Verdict verdict{.question = question_about(finding.property),
                  .kind = kind_of_answer(finding.answer),
                  .text = check::verdict_line(finding)};
  verdict.explanation = std::move(finding.explanation);
  verdict.functions = std::move(finding.functions);
  verdict.witnesses = std::move(finding.witnesses);
  if (finding.limit) verdict.limit = ending_of(*finding.limit);
  return verdict;
}

}  // namespace valley::api
