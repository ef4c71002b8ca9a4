#include "tests/ui/window_fixture.hpp"

#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QFileDialog>
#include <QInputDialog>
#include <QLabel>
#include <QLineEdit>
#include <QTest>

#include "core/base/error.hpp"
#include "tests/ui/test_services.hpp"
#include "ui/qt_text.hpp"

namespace ghostphase::test {

class WindowFixture::SwitchedCounter : public Counter {
public:
    SwitchedCounter(std::shared_ptr<Counter> counter, WindowFixture& switches)
        : counter_(std::move(counter)), switches_(switches) {}

    Counts count(double dwell_s, const std::stop_token& stop) override {
        while (switches_.gates >= switches_.gate_limit && !switches_.unplugged) {
            SteadyClock().wait(0.005, stop);
        }
        check_cable();
        ++switches_.gates;
        return counter_->count(dwell_s, stop);
    }
    void reopen(const std::stop_token& /*stop*/) override { check_cable(); }
    Identity identity() const override { return counter_->identity(); }
    bool set_tag_sink(TagSink* sink) override { return counter_->set_tag_sink(sink); }

private:
    void check_cable() const {
        if (switches_.unplugged) {
            throw Fault(FaultKind::disconnected, "The <b>counter</b> has gone. Plug it in again.");
        }
    }

    std::shared_ptr<Counter> counter_;
    WindowFixture& switches_;
};

WindowFixture::WindowFixture() : services(services_in(home.path())) {
    services.open_bench = [this, open = services.open_bench](const Settings& settings) {
        Bench bench = open(settings);
        bench.counter = std::make_shared<SwitchedCounter>(bench.counter, *this);
        return bench;
    };
    services.list_screens = [] {
        return std::vector<ScreenInfo>{{.name = "HDMI-2", .size_px = {1920, 1200}}};
    };
    services.find_counters = [](const Settings&) {
        return std::vector<ui::AttachedCounter>{{"bridge", "", "A script"}};
    };
    dialog_watch_.callOnTimeout([this] {
        if (QApplication::activeModalWidget() != nullptr && !dialog_work_.empty()) {
            const auto work = dialog_work_.front();
            dialog_work_.pop_front();
            try {
                work();
            } catch (const std::exception& error) {
                ADD_FAILURE() << error.what();
                front()->close();
            }
        }
    });
    dialog_watch_.start(5);
    restart();
}

WindowFixture::~WindowFixture() {
    EXPECT_TRUE(dialog_work_.empty()) << "an expected dialog never opened";
    window.reset();
    workbench.reset();
}

void WindowFixture::restart() {
    window.reset();
    workbench.reset();
    qApp->setStyleSheet({});  // as in a new process
    workbench = std::make_unique<ui::Workbench>(services);
    window = std::make_unique<ui::MainWindow>(*workbench);
    window->setWindowState(Qt::WindowNoState);  // the offscreen monitor is smaller than a laptop's
    window->resize(1366, 720);
    window->show();
    window->activateWindow();
    wait_until([this] { return window->isActiveWindow(); });
}

void WindowFixture::wait_until(const std::function<bool()>& done) {
#ifdef __SANITIZE_THREAD__
    constexpr int patience_ms = 240'000;  // a calibration takes minutes there
#else
    constexpr int patience_ms = 60'000;
#endif
    if (!QTest::qWaitFor(done, patience_ms)) {
        throw std::runtime_error("The window never got there.");
    }
}

QWidget* WindowFixture::front() const {
    QWidget* dialog = QApplication::activeModalWidget();
    return dialog != nullptr ? dialog : window.get();
}

QAbstractButton* WindowFixture::button(const QString& text) const {
    QApplication::processEvents();
    for (QAbstractButton* candidate : front()->findChildren<QAbstractButton*>()) {
        if (candidate->isVisible() &&
            (candidate->text() == text || candidate->objectName() == text)) {
            return candidate;
        }
    }
    return nullptr;
}

void WindowFixture::click(const QString& text) const {
    QAbstractButton* found = button(text);
    if (found == nullptr || !found->isEnabled()) {
        throw std::logic_error("“" + text.toStdString() + "” cannot be clicked. " + banner());
    }
    QTest::mouseClick(found, Qt::LeftButton, {}, {found->height() / 2, found->height() / 2});
}

void WindowFixture::type(const QString& key, const QString& text) const {
    auto editors = front()->findChildren<QWidget*>(key);
    std::ranges::stable_partition(editors, &QWidget::isVisible);
    auto* field = editors.at(0)->findChild<QLineEdit*>();
    field->clear();
    field->insert(text);
    QTest::keyClick(field, Qt::Key_Return);
}

void WindowFixture::choose(const QString& list, const QString& item) const {
    auto* named = find<QWidget>(list);
    auto* box = named->inherits("QComboBox") ? qobject_cast<QComboBox*>(named)
                                             : named->findChild<QComboBox*>();
    int index = box->findText(item);
    if (index < 0) {
        index = box->findText(item, Qt::MatchStartsWith | Qt::MatchCaseSensitive);
    }
    if (index < 0) {
        throw std::logic_error((list + " does not offer " + item).toStdString());
    }
    box->setCurrentIndex(index);
    emit box->activated(index);
}

std::string WindowFixture::label(const QString& name) const {
    return find<QLabel>(name)->text().toStdString();
}

std::string WindowFixture::banner() const {
    QApplication::processEvents();
    std::string text;
    for (const QLabel* line : window->findChild<QWidget*>("banner")->findChildren<QLabel*>()) {
        text += line->isVisible() ? line->text().toStdString() : "";
    }
    return text;
}

void WindowFixture::press(Qt::Key key, Qt::KeyboardModifiers modifiers) const {
    window->activateWindow();
    wait_until([this] { return window->isActiveWindow(); });
    QTest::keyClick(window->windowHandle(), key, modifiers);
}

void WindowFixture::pick_from_menu(const QString& text) const {
    for (QAction* action : window->findChildren<QAction*>()) {
        if (action->text().remove('&') == text) {
            action->trigger();
            return;
        }
    }
    throw std::logic_error("No menu has " + text.toStdString());
}

void WindowFixture::on_dialog(std::function<void()> work) {
    dialog_work_.push_back(std::move(work));
}

void WindowFixture::answer_with_file(const Path& file) {
    on_dialog([this, file] {
        find<QLineEdit>("fileNameEdit")->setText(ui::path_text(file));
        qobject_cast<QDialog*>(front())->accept();
    });
}

void WindowFixture::answer_with_text(const QString& text) {
    on_dialog([this, text] {
        auto* dialog = qobject_cast<QInputDialog*>(front());
        dialog->setTextValue(text);
        dialog->accept();
    });
}

void WindowFixture::choose_small_scan(const QString& object) {
    workbench->model.set("bench.simulator.noise", false);
    window->show_page(Page::scan);
    choose("recipe", "The paper's scan");
    choose("scan.object", object);
    type("scan.size", "16");
}

Path WindowFixture::scan() {
    window->show_page(Page::scan);
    click("Start");
    wait_until([this] { return !workbench->lab.scans.is_active(); });
    return workbench->lab.scans.folder();
}

void WindowFixture::start_held_scan() {
    constexpr int held_at = 100;
    choose_small_scan();
    gates = 0;
    gate_limit = held_at;
    click("Start");
    wait_until([this] { return workbench->lab.scans.status().measurements_done == held_at; });
}

}  // namespace ghostphase::test
