#include "tables/containers/hdf5.h"

#include <array>
#include <cstring>
#include <new>

#include "tables/base/refusal.h"
#include "tables/containers/child_process.h"
#include "tables/containers/hdf5_library.h"

namespace grouppath::tables {
namespace {

// Cells that are yet to get their content. `same` is the API's type for a T.
template <typename T>
BinaryCells CellsOf(v1::ValueType same) {
  const auto load = [](const char* cells, size_t count, double* out) {
    for (size_t i = 0; i < count; ++i) {
      T value;
      std::memcpy(&value, cells + (i * sizeof value), sizeof value);
      out[i] = static_cast<double>(value);
    }
  };
  return {.type = same, .cell_bytes = sizeof(T), .load = load};
}

}  // namespace

// clang-format off
enum class Hdf5Node::Question : uint8_t {
  kOpen, kFind, kAttribute, kMembers, kIsGroup, kContent, kShape, kNumbers, kFloats, kIntegers,
  kSmallIntegers, kTexts, kPlace, kTypeOfCells, kBytesOfCells
};
// clang-format on

// Both ends of the talk with the child. A question is its kind, a node's number and a name. An
// answer is a refusal's text or, after an empty one, the value.
class Hdf5Node::Reader {
 public:
  static constexpr int64_t kNoNode = -1;

  explicit Reader(File& file)
      : file_(file.name), child_([&file](const Channel& parent) { Serve(file, parent); }) {
    std::string().swap(file.bytes);
  }

  template <typename T>
  T Ask(Question question, int64_t node, const std::string& name = "") const {
    const Channel& child = child_.channel();
    try {
      child.Put(question);
      child.Put(node);
      child.Put(name);
      if (const auto refusal = child.Get<std::string>(); !refusal.empty()) Refuse(refusal);
      return child.Get<T>();
    } catch (const Channel::Broken&) {
      Refuse(file_, " is an HDF5 file that is damaged: the HDF5 library crashed or hung on it");
    }
  }

 private:
  [[noreturn]] static void Serve(File& file, const Channel& parent) {
    std::vector<Hdf5Object> nodes;
    while (true) {
      const auto question = parent.Get<Question>();
      const auto node = parent.Get<int64_t>();
      const auto name = parent.Get<std::string>();
      ChildProcess::AllowTimeFor(static_cast<double>(file.bytes.size()));
      try {
        if (question == Question::kOpen) nodes.push_back(Hdf5Object::Open(file));
        Answer(question, Hdf5Object(nodes.at(node)), name, nodes, parent);
      } catch (const Refusal& refusal) {
        parent.Put(refusal.message.Text(AsField));
      } catch (const std::bad_alloc&) {
        parent.Put(file.name + " does not fit in this machine's memory, or is damaged");
      }
    }
  }

  static void Answer(Question question, const Hdf5Object& node, const std::string& name,
                     std::vector<Hdf5Object>& nodes, const Channel& parent) {
    const auto answer = [&](const auto& value) {
      parent.Put(std::string());
      parent.Put(value);
    };
    const auto answer_with_node = [&](const std::optional<Hdf5Object>& found) {
      if (found) nodes.push_back(*found);
      answer(found ? int64_t{std::ssize(nodes) - 1} : kNoNode);
    };
    switch (question) {
      case Question::kOpen:
        return answer(int64_t{0});
      case Question::kFind:
        return answer_with_node(node.Find(name));
      case Question::kAttribute:
        return answer_with_node(node.Attribute(name));
      case Question::kMembers:
        return answer(node.Members());
      case Question::kIsGroup:
        return answer(node.IsGroup());
      case Question::kContent:
        return answer(node.Content());
      case Question::kShape:
        return answer(node.Shape());
      case Question::kNumbers:
        return answer(node.Numbers());
      case Question::kFloats:
        return answer(node.Floats());
      case Question::kIntegers:
        return answer(node.Integers());
      case Question::kSmallIntegers:
        return answer(node.SmallIntegers());
      case Question::kTexts:
        return answer(node.Texts());
      case Question::kPlace:
        return answer(node.Place());
      case Question::kTypeOfCells:
        return answer(node.TypeOfCells());
      case Question::kBytesOfCells:
        return answer(node.BytesOfCells());
    }
  }

  std::string file_;
  ChildProcess child_;
};

Hdf5Node Hdf5Node::Open(File& file) {
  const auto reader = std::make_shared<Reader>(file);
  return {reader, reader->Ask<int64_t>(Question::kOpen, 0)};
}

std::optional<Hdf5Node> Hdf5Node::Related(Question question, const std::string& name) const {
  const auto number = reader_->Ask<int64_t>(question, number_, name);
  if (number == Reader::kNoNode) return std::nullopt;
  return Hdf5Node(reader_, number);
}

std::optional<Hdf5Node> Hdf5Node::Find(const std::string& name) const {
  return Related(Question::kFind, name);
}

Hdf5Node Hdf5Node::Get(const std::string& name) const {
  std::optional<Hdf5Node> member = Find(name);
  if (!member) Refuse(Place(), " has no ", Quoted(name));
  return *std::move(member);
}

std::optional<Hdf5Node> Hdf5Node::Attribute(const std::string& name) const {
  return Related(Question::kAttribute, name);
}

std::vector<std::string> Hdf5Node::Members() const {
  return reader_->Ask<std::vector<std::string>>(Question::kMembers, number_);
}

bool Hdf5Node::IsGroup() const { return reader_->Ask<bool>(Question::kIsGroup, number_); }

Hdf5Node::Holds Hdf5Node::Content() const {
  return reader_->Ask<Holds>(Question::kContent, number_);
}

std::vector<int64_t> Hdf5Node::Shape() const {
  return reader_->Ask<std::vector<int64_t>>(Question::kShape, number_);
}

std::vector<double> Hdf5Node::Numbers() const {
  return reader_->Ask<std::vector<double>>(Question::kNumbers, number_);
}

std::vector<int64_t> Hdf5Node::Integers() const {
  return reader_->Ask<std::vector<int64_t>>(Question::kIntegers, number_);
}

std::vector<int32_t> Hdf5Node::SmallIntegers() const {
  return reader_->Ask<std::vector<int32_t>>(Question::kSmallIntegers, number_);
}

std::vector<std::string> Hdf5Node::Texts() const {
  return reader_->Ask<std::vector<std::string>>(Question::kTexts, number_);
}

SparseValues Hdf5Node::Values() const {
  const auto type = reader_->Ask<CellType>(Question::kTypeOfCells, number_);
  if (type == CellType::kInt32 || type == CellType::kDouble) return SparseValues(Numbers());
  return SparseValues(reader_->Ask<std::vector<float>>(Question::kFloats, number_));
}

BinaryCells Hdf5Node::Cells() const {
  // In the order of CellType.
  const std::array kinds = {
      CellsOf<int8_t>(v1::VALUE_TYPE_INT8), CellsOf<uint8_t>(v1::VALUE_TYPE_UINT8),
      CellsOf<int32_t>(v1::VALUE_TYPE_UNSPECIFIED), CellsOf<float>(v1::VALUE_TYPE_FLOAT),
      CellsOf<double>(v1::VALUE_TYPE_DOUBLE)};
  const auto kind = static_cast<size_t>(reader_->Ask<CellType>(Question::kTypeOfCells, number_));
  auto bytes = reader_->Ask<std::string>(Question::kBytesOfCells, number_);
  const std::vector<int64_t> shape = Shape();
  if (kind >= kinds.size() || shape.size() != 2 ||
      bytes.size() != kinds[kind].cell_bytes * shape[0] * shape[1]) {
    Refuse(Place(), " is not a matrix, or is damaged");
  }
  BinaryCells cells = kinds[kind];
  cells.line_bytes = cells.cell_bytes * shape[1];
  cells.content = std::make_shared<FileContent>(std::move(bytes));
  return cells;
}

std::string Hdf5Node::Place() const { return reader_->Ask<std::string>(Question::kPlace, number_); }

}  // namespace grouppath::tables
