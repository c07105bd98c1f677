# cmake -DFROM=SET -DTO=SOURCE -P embed_protos.cmake defines CommentedProtos, of openapi.h.
file(READ ${FROM} bytes HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
file(WRITE ${TO} "#include \"server/http/openapi.h\"

std::string_view grouppath::server::http::CommentedProtos() {
  static constexpr char kBytes[] = \"${bytes}\";
  return {kBytes, sizeof kBytes - 1};
}
")
