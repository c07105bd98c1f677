#include "model/onnx.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "grouppath/predict.h"
#include "model/common/text.h"
#include "model/enums.h"
#include "nlohmann/json.hpp"
#include "onnx/onnx_pb.h"

namespace grouppath::model {
namespace {

// Those of ONNX 1.8, of 2020: the first whose Softmax works along one axis.
constexpr int kOperatorSet = 13;
constexpr int kIrVersion = 7;

using Shape = std::initializer_list<std::int64_t>;
using Tensor = onnx::TensorProto;

// Adds to a graph. Each function returns the name of the value that it makes.
class GraphWriter {
 public:
  GraphWriter(onnx::GraphProto& graph, Precision precision)
      : graph_(graph), real_(precision == Precision::kFloat ? Tensor::FLOAT : Tensor::DOUBLE) {}

  std::string Input(const std::string& name, int columns) {
    Declare(*graph_.add_input(), name, real_, {columns});
    return name;
  }
  void Output(const std::string& name, int columns) {
    Declare(*graph_.add_output(), name, real_, {columns});
  }
  void TextOutput(const std::string& name) {
    Declare(*graph_.add_output(), name, Tensor::STRING, {});
  }

  std::string Reals(const std::string& name, Shape shape, std::span<const double> values) {
    Tensor& tensor = Constant(name, real_, shape);
    if (real_ == Tensor::DOUBLE) {
      tensor.mutable_double_data()->Add(values.begin(), values.end());
    } else {
      overflowed_ |= std::ranges::any_of(
          values, [](double value) { return std::abs(value) > std::numeric_limits<float>::max(); });
      if (!overflowed_) tensor.mutable_float_data()->Add(values.begin(), values.end());
    }
    return name;
  }
  std::string Integers(const std::string& name, const std::vector<std::int32_t>& values) {
    Constant(name, Tensor::INT64, {std::ssize(values)})
        .mutable_int64_data()
        ->Add(values.begin(), values.end());
    return name;
  }
  std::string Texts(const std::string& name, const std::vector<std::string>& values) {
    Constant(name, Tensor::STRING, {std::ssize(values)})
        .mutable_string_data()
        ->Add(values.begin(), values.end());
    return name;
  }

  struct Attribute {
    const char* name;
    int value;
  };
  std::string Node(const std::string& output, const char* operation,
                   std::initializer_list<std::string> inputs,
                   std::initializer_list<Attribute> attributes = {}) {
    onnx::NodeProto& node = *graph_.add_node();
    node.set_op_type(operation);
    for (const std::string& input : inputs) node.add_input(input);
    node.add_output(output);
    for (const auto& [name, value] : attributes) {
      onnx::AttributeProto& attribute = *node.add_attribute();
      attribute.set_name(name);
      attribute.set_type(onnx::AttributeProto::INT);
      attribute.set_i(value);
    }
    return output;
  }

  // Whether a constant was too large for the precision.
  [[nodiscard]] bool Overflowed() const { return overflowed_; }

 private:
  // A value with any number of rows, each of which has the shape `row`.
  static void Declare(onnx::ValueInfoProto& value, const std::string& name, Tensor::DataType type,
                      Shape row) {
    value.set_name(name);
    onnx::TypeProto::Tensor& tensor = *value.mutable_type()->mutable_tensor_type();
    tensor.set_elem_type(type);
    tensor.mutable_shape()->add_dim()->set_dim_param("rows");
    for (const std::int64_t size : row) tensor.mutable_shape()->add_dim()->set_dim_value(size);
  }

  Tensor& Constant(const std::string& name, Tensor::DataType type, Shape shape) {
    Tensor& tensor = *graph_.add_initializer();
    tensor.set_name(name);
    tensor.set_data_type(type);
    tensor.mutable_dims()->Add(shape.begin(), shape.end());
    return tensor;
  }

  onnx::GraphProto& graph_;
  const Tensor::DataType real_;
  bool overflowed_ = false;
};

// The selected columns of `x`, with missing values filled. The others are never read, so they may
// hold anything.
std::string AddSelected(const v1::Model& header, const std::vector<std::int32_t>& support,
                        const std::string& x, GraphWriter& graph) {
  std::string selected =
      graph.Node("selected", "Gather", {x, graph.Integers("support", support)}, {{"axis", 1}});
  if (header.fill_values().empty()) return selected;
  std::vector<double> fills;
  fills.reserve(support.size());
  for (const int feature : support) fills.push_back(header.fill_values(feature));
  return graph.Node("filled", "Where",
                    {graph.Node("missing", "IsNaN", {selected}),
                     graph.Reals("fill_values", {std::ssize(fills)}, fills), selected});
}

void AddLink(const v1::Model& header, const solver::Coefficients& model, const std::string& link,
             GraphWriter& graph) {
  const int width = header.response_names_size();
  const std::string x = graph.Input("x", header.feature_names_size());
  const std::string intercept = graph.Reals("intercept", {width}, model.intercept);
  const std::string linear = header.has_offset() ? "linear" : link;
  if (model.support.empty()) {
    // Runtimes disagree on a product over no columns.
    const std::string rows =
        graph.Node("row_count", "Gather",
                   {graph.Node("x_shape", "Shape", {x}), graph.Integers("row_axis", {0})});
    const std::string shape =
        graph.Node("link_shape", "Concat", {rows, graph.Integers("width", {width})}, {{"axis", 0}});
    graph.Node(linear, "Expand", {intercept, shape});
  } else {
    graph.Node(
        linear, "Gemm",
        {AddSelected(header, model.support, x, graph),
         graph.Reals("coefficients", {std::ssize(model.support), width}, model.values), intercept});
  }
  if (header.has_offset()) graph.Node(link, "Add", {linear, graph.Input("offset", width)});
}

// A graph cannot refuse a row. One whose link is NaN gets the empty label, where ArgMax alone would
// give it some class.
void AddClasses(const v1::Model& header, const std::string& link, GraphWriter& graph) {
  const int classes = header.response_names_size();
  std::vector<std::string> labels(header.response_names().begin(), header.response_names().end());
  labels.emplace_back();
  const std::string best = graph.Node("best", "ArgMax", {link}, {{"axis", 1}, {"keepdims", 0}});
  const std::string total = graph.Node(
      "link_sum", "ReduceSum", {link, graph.Integers("class_axis", {1})}, {{"keepdims", 0}});
  const std::string index = graph.Node(
      "label_index", "Where",
      {graph.Node("undefined", "IsNaN", {total}), graph.Integers("no_class", {classes}), best});
  graph.TextOutput(graph.Node("label", "Gather", {graph.Texts("labels", labels), index}));
  graph.Output(graph.Node("probabilities", "Softmax", {link}, {{"axis", 1}}), classes);
}

void AddMetadata(const v1::Model& header, const v1::PathPosition& at, onnx::ModelProto& file) {
  const auto add = [&](const char* key, const std::string& value) {
    onnx::StringStringEntryProto& entry = *file.add_metadata_props();
    entry.set_key(key);
    entry.set_value(value);
  };
  const auto list = [](const auto& names) {
    return nlohmann::json(std::vector<std::string>(names.begin(), names.end())).dump();
  };
  add("feature_names", list(header.feature_names()));
  add("response_names", list(header.response_names()));
  add("lambda", absl::StrFormat("%.17g", at.lambda()));
  add("gamma", absl::StrFormat("%.17g", at.gamma()));
  add("model_id", header.id());
}

}  // namespace

absl::StatusOr<std::string> ToOnnx(const v1::Model& header, const Position& position,
                                   Precision precision) {
  if (const int fills = header.fill_values_size();
      fills != 0 && fills != header.feature_names_size()) {
    return absl::InvalidArgumentError("the model's fill_values must have one for each feature");
  }
  onnx::ModelProto file;
  file.set_ir_version(kIrVersion);
  file.set_producer_name("grouppath");
  file.add_opset_import()->set_version(kOperatorSet);
  file.mutable_graph()->set_name("grouppath");
  AddMetadata(header, position.at, file);

  GraphWriter graph(*file.mutable_graph(), precision);
  if (solver::HasClasses(FromApi<solver::Family>(header.family()))) {
    AddLink(header, position.coefficients, "link", graph);
    AddClasses(header, "link", graph);
  } else {
    AddLink(header, position.coefficients, "response", graph);
    graph.Output("response", header.response_names_size());
  }
  if (graph.Overflowed())
    return absl::InvalidArgumentError("the model has a number too large for float; use double");
  if (const std::size_t bytes = file.ByteSizeLong(); bytes > std::numeric_limits<int>::max()) {
    return absl::InvalidArgumentError(
        absl::StrCat("the model takes ", ByteSize(bytes),
                     " at this lambda, but an ONNX file holds under 2 GiB"));
  }
  return file.SerializeAsString();
}

}  // namespace grouppath::model
