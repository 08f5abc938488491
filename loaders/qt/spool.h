/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A copy of what a device that cannot seek has to give. QIODevice::readAll()
 * has no limit, and ends the program if memory runs out. */
#pragma once

#include <QBuffer>
#include <cstdlib>
#include <memory>

class Spool {
public:
  /* Call it once. Gives null, or the reason why it has failed. */
  const char *fill (QIODevice *source);

  QIODevice *device ()
  {
    return &m_buffer;
  }

private:
  bool resize (qint64 size);

  std::unique_ptr<char, void (*) (void *)> m_data = { nullptr, std::free };
  QBuffer m_buffer; /* it borrows the data */
};
