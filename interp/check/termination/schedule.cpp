#include "interp/check/termination/schedule.hpp"

#include <array>

namespace valley::check {
namespace {

using Family = Method::Family;
using Cost = Technique::Cost;

constexpr Technique orient_by(Cost cost, Method method) { return {Technique::Kind::Orientation, cost, method}; }
constexpr Technique unfold_up_to(Cost cost, std::size_t count) { return {Technique::Kind::Loops, cost, {}, count}; }

constexpr std::string_view kLinear = "a linear interpretation";
constexpr std::string_view kMatrices = "a matrix interpretation";
constexpr std::string_view kArctic = "an arctic matrix interpretation";
constexpr std::string_view kWeighted = "a weighted path order";

constexpr std::array kSchedule{
    Technique{Technique::Kind::SizeChange},
    orient_by(Cost::Low, {"the subterm order", Family::Projection}),
    unfold_up_to(Cost::Low, 150),
    Technique{Technique::Kind::WholeSystem, Cost::Medium},
    orient_by(Cost::Low, {kLinear, Family::Polynomials, {}, 5, 2}),
    orient_by(Cost::Low, {"an interpretation with maxima", Family::Arctic, {.coefficient_bits = 2}, 4, 2}),
    orient_by(Cost::Low, {kLinear, Family::Polynomials, {.has_negatives = true}, 4, 2}),
    orient_by(Cost::Low, {"an interpretation with maxima", Family::Polynomials, {.has_maxima = true}, 4, 2}),
    orient_by(Cost::Low, {"a recursive path order", Family::PathOrder, {}, 4, 2}),
    unfold_up_to(Cost::Medium, 2000),
    orient_by(Cost::Medium, {kMatrices, Family::Polynomials, {.dimension = 2, .constant_bits = 1}, 3, 4}),
    orient_by(Cost::Medium, {kLinear, Family::Polynomials, {.coefficient_bits = 2, .constant_bits = 3}, 6, 3}),
    orient_by(Cost::Medium, {kWeighted, Family::WeightedPathOrder, {}, 4, 3}),
    orient_by(Cost::Medium, {kWeighted, Family::WeightedPathOrder, {.has_maxima = true}, 4, 3}),
    Technique{Technique::Kind::Refinement, Cost::Medium},
    orient_by(
        Cost::High,
        {"a polynomial interpretation", Family::Polynomials, {.coefficient_bits = 2, .has_products = true}, 5, 4}),
    orient_by(Cost::High, {kArctic, Family::Arctic, {.dimension = 2, .constant_bits = 1}, 3, 8}),
    unfold_up_to(Cost::High, 25'000),
    orient_by(Cost::High, {kMatrices, Family::Polynomials, {.dimension = 2, .coefficient_bits = 2}, 4, 10}),
    orient_by(Cost::High, {kMatrices, Family::Polynomials, {.dimension = 3, .constant_bits = 1}, 2, 15}),
    orient_by(Cost::High, {kArctic, Family::Arctic, {.dimension = 2, .has_negatives = true}, 3, 8}),
    orient_by(Cost::High, {kArctic, Family::Arctic, {.dimension = 3, .constant_bits = 1}, 2, 10}),
    orient_by(Cost::High, {kMatrices, Family::Polynomials, {.dimension = 4, .constant_bits = 1}, 2, 10}),
};

constexpr std::array kMethodsForRules{
    Method{kLinear, Family::Polynomials, {.constant_bits = 3, .is_monotone = true}, 6, 2},
    Method{kLinear, Family::Polynomials, {.coefficient_bits = 2, .is_monotone = true}, 6, 3},
};

}  // namespace

std::span<const Technique> schedule() { return kSchedule; }

std::span<const Method> methods_for_rules() { return kMethodsForRules; }

}  // namespace valley::check
