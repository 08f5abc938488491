/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "spool.h"

#include <algorithm>

namespace {

constexpr qint64 firstSize = 1 << 16;
/* As much as the library keeps of an input that is fed to it. */
constexpr qint64 maxSize = qint64 (400) << 20;

} // namespace

bool
Spool::resize (qint64 size)
{
  char *old = m_data.release ();
  auto *data = static_cast<char *> (std::realloc (old, size_t (size)));

  m_data.reset (data ? data : old);
  return data != nullptr;
}

const char *
Spool::fill (QIODevice *source)
{
  qint64 size = 0, capacity = 0, count;

  do {
    if (size > maxSize)
      return "it exceeds the limit on input from a device that cannot seek "
             "(400 MiB)";
    if (size == capacity) {
      capacity = std::clamp (2 * capacity, firstSize, maxSize + 1);
      if (!resize (capacity))
        return "there is not enough memory to hold it";
    }
    count = source->read (m_data.get () + size, capacity - size);
    size += std::max<qint64> (count, 0);
  } while (count > 0);
  m_buffer.setData (QByteArray::fromRawData (m_data.get (), int (size)));
  m_buffer.open (QIODevice::ReadOnly);
  return nullptr;
}
