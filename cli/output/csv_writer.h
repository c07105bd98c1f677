#ifndef CLI_OUTPUT_CSV_WRITER_H_
#define CLI_OUTPUT_CSV_WRITER_H_

#include <string>

namespace grouppath::cli {

// Writes CSV to standard output. Text stays text, and numbers read back exactly.
class CsvWriter {
 public:
  CsvWriter();
  CsvWriter(const CsvWriter&) = delete;
  CsvWriter& operator=(const CsvWriter&) = delete;
  // Prints what is still held.
  ~CsvWriter();

  void Text(const std::string& text);
  void Number(double number);
  void EndRow();

 private:
  void StartField();

  const bool for_terminal_;
  bool row_is_empty_ = true;
  std::string held_;
};

}  // namespace grouppath::cli

#endif  // CLI_OUTPUT_CSV_WRITER_H_
