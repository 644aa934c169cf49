// Shared terms.
//
// A term is a pointer to an immutable node in a TermStore, and the store keeps one node for each distinct term
// (hash consing). So equality is a pointer comparison, a term is a cheap key, and nothing is ever freed
// recursively. Sharing here saves space and means nothing: `coin + coin` holds one node and two calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory_resource>
#include <span>
#include <vector>

namespace valley {

/// An index into a Signature.
enum class SymbolId : std::uint32_t {};

constexpr std::uint32_t index_of(SymbolId symbol) { return static_cast<std::uint32_t>(symbol); }

enum class TermKind : std::uint8_t { Variable, Application, Integer, Character };

class Term {
 public:
  /// No term at all.
  Term() = default;
  explicit operator bool() const { return node_ != nullptr; }
  bool operator==(const Term&) const = default;

  TermKind kind() const { return node_->kind; }
  bool is_variable() const { return kind() == TermKind::Variable; }
  bool is_application() const { return kind() == TermKind::Application; }
  bool is_integer() const { return kind() == TermKind::Integer; }
  bool is_character() const { return kind() == TermKind::Character; }
  bool is_literal() const { return is_integer() || is_character(); }
  bool is(SymbolId head) const { return is_application() && symbol() == head; }
  bool is_ground() const { return node_->ground; }

  /// Variables are numbered within their rule or statement, which holds their names.
  std::uint32_t variable() const { return node_->head; }
  SymbolId symbol() const { return SymbolId{node_->head}; }
  char32_t character() const { return node_->head; }

  /// Empty for all but applications.
  std::span<const Term> arguments() const {
    return {reinterpret_cast<const Term*>(node_ + 1), is_application() ? node_->length : 0};
  }
  std::size_t arity() const { return arguments().size(); }
  Term operator[](std::size_t position) const { return arguments()[position]; }

  /// An integer's sign, and its magnitude from the lowest word up. See integer.hpp for arithmetic.
  bool is_negative() const { return node_->head != 0; }
  std::span<const std::uint64_t> magnitude() const {
    return {reinterpret_cast<const std::uint64_t*>(node_ + 1), node_->length};
  }

  /// The number of symbols in the term as a tree. It saturates.
  std::uint32_t size() const { return node_->size; }
  /// Depends on the structure alone, so it is the same on every run.
  std::uint32_t hash() const { return node_->hash; }

 private:
  friend class TermStore;

  /// `length` words follow the node: the arguments, or the magnitude.
  struct alignas(std::uint64_t) Node {
    TermKind kind;
    bool ground;
    std::uint16_t generation;
    std::uint32_t head;
    std::uint32_t length;
    std::uint32_t size;
    std::uint32_t hash;
  };

  explicit Term(const Node* node) : node_(node) {}

  const Node* node_ = nullptr;
};

/// Owns terms. A store may extend another, which must outlive it and stay unchanged meanwhile. The terms of both
/// then mix freely, so that a statement's results are freed with it, and threads can share one program.
class TermStore {
 public:
  TermStore() = default;
  explicit TermStore(const TermStore* base);
  TermStore(const TermStore&) = delete;
  TermStore& operator=(const TermStore&) = delete;

  Term variable(std::uint32_t number);
  Term apply(SymbolId symbol, std::span<const Term> arguments);
  Term apply(SymbolId symbol, std::initializer_list<Term> arguments = {}) {
    return apply(symbol, std::span(arguments.begin(), arguments.size()));
  }
  Term character(char32_t code_point);
  Term integer(std::int64_t value);
  /// The magnitude has no leading zero word, and zero is not negative.
  Term integer(bool negative, std::span<const std::uint64_t> magnitude);

  /// The memory that this store holds, without its base.
  std::size_t bytes() const { return node_bytes_ + table_.size() * sizeof(Term); }

 private:
  Term intern(Term::Node node, const void* payload, std::uint16_t newest_part);
  std::size_t slot_of(const Term::Node& node, const void* payload) const;
  void grow();

  const TermStore* base_ = nullptr;
  std::uint16_t generation_ = 0;
  std::pmr::monotonic_buffer_resource nodes_;
  std::vector<Term> table_ = std::vector<Term>(64);
  std::size_t count_ = 0;
  std::size_t node_bytes_ = 0;
};

}  // namespace valley

template <>
struct std::hash<valley::Term> {
  std::size_t operator()(valley::Term term) const noexcept { return term.hash(); }
};
