/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Shows a file in a QMovie, on white, for screenshots. */

#include <QGuiApplication>
#include <QMovie>
#include <QPainter>
#include <QRasterWindow>

class Window : public QRasterWindow {
public:
  explicit Window (const QString &path) : m_movie (path)
  {
    connect (&m_movie, &QMovie::frameChanged, this, [this] { update (); });
    m_movie.start ();
    resize (m_movie.currentImage ().size ());
  }

protected:
  void paintEvent (QPaintEvent *) override
  {
    QPainter painter (this);

    painter.fillRect (0, 0, width (), height (), Qt::white);
    painter.drawImage (0, 0, m_movie.currentImage ());
  }

private:
  QMovie m_movie;
};

int
main (int argc, char **argv)
{
  QGuiApplication application (argc, argv);
  Window window (application.arguments ().value (1));

  window.show ();
  return application.exec ();
}
