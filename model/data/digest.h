// The hash by which the service and its clients recognise data that is stored already.

#ifndef MODEL_DATA_DIGEST_H_
#define MODEL_DATA_DIGEST_H_

#include <memory>
#include <string>

#include "grouppath/v1/data.pb.h"

namespace grouppath::model {

namespace digest_internal {
class FieldHashes;
}  // namespace digest_internal

// Hashes a `Data` message as its parts arrive, and keeps none of them. The result depends neither
// on where the parts were cut, nor on whether arrays came packed. "The digest of data" in
// docs/api.md is the definition. Digests are stored, and clients compute them, so it must never
// change.
class DataDigest {
 public:
  DataDigest();
  ~DataDigest();

  // For data that is all in one message.
  static std::string Of(const v1::Data& data);

  void Add(const v1::Data& part);

  // 64 hexadecimal digits. Call it once.
  std::string Finish();

 private:
  std::unique_ptr<digest_internal::FieldHashes> fields_;
};

}  // namespace grouppath::model

#endif  // MODEL_DATA_DIGEST_H_
