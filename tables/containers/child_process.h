// Runs a library that may crash in a process of its own, and talks to it.

#ifndef TABLES_CONTAINERS_CHILD_PROCESS_H_
#define TABLES_CONTAINERS_CHILD_PROCESS_H_

#include <sys/types.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <type_traits>

namespace grouppath::tables {

// One end of a stream of values: plain ones, and strings or vectors of any of these.
class Channel {
 public:
  // Thrown if the other end has gone, or announces a list that could not fit in memory.
  struct Broken : std::exception {};

  explicit Channel(int socket = -1) : socket_(socket) {}
  int socket() const { return socket_; }

  template <typename T>
  void Put(const T& value) const {
    if constexpr (std::is_trivially_copyable_v<T>) {
      Send(&value, sizeof value);
    } else if constexpr (std::is_trivially_copyable_v<typename T::value_type>) {
      Put(value.size());
      Send(value.data(), value.size() * sizeof(typename T::value_type));
    } else {
      Put(value.size());
      for (const auto& item : value) Put(item);
    }
  }

  template <typename T>
  T Get() const {
    T value{};
    if constexpr (std::is_trivially_copyable_v<T>) {
      Receive(&value, sizeof value);
    } else {
      using Item = T::value_type;
      value.resize(ReceiveCount(sizeof(Item)));
      if constexpr (std::is_trivially_copyable_v<Item>) {
        Receive(value.data(), value.size() * sizeof(Item));
      } else {
        for (Item& item : value) item = Get<Item>();
      }
    }
    return value;
  }

 private:
  void Send(const void* bytes, size_t size) const;
  void Receive(void* bytes, size_t size) const;
  size_t ReceiveCount(size_t item_bytes) const;

  int socket_;
};

class ChildProcess {
 public:
  // Forks, and runs `work` in the child, which ends if that returns or throws. The child has only
  // this thread, so it may take no lock but the allocator's.
  explicit ChildProcess(const std::function<void(const Channel&)>& work);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  // Ends the child.
  ~ChildProcess();

  // For the child: it ends unless it calls this again within the processor time that it may well
  // take to handle so many bytes.
  static void AllowTimeFor(double bytes);

  const Channel& channel() const { return channel_; }

 private:
  pid_t id_ = -1;
  Channel channel_;
};

}  // namespace grouppath::tables

#endif  // TABLES_CONTAINERS_CHILD_PROCESS_H_
