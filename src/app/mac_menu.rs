//! The menu that every program has on macOS.

use objc2::{MainThreadMarker, sel};
use objc2_app_kit::NSApplication;
use objc2_foundation::NSString;

/// The menu's Quit ends the program without a last frame. Once it has no key, Cmd+Q reaches the
/// window, which asks first where work would be lost.
pub fn leave_cmd_q_to_the_window() {
    let application = MainThreadMarker::new().map(NSApplication::sharedApplication);
    let Some(menu_bar) = application.and_then(|application| application.mainMenu()) else { return };
    for menu in menu_bar.itemArray().iter().filter_map(|title| title.submenu()) {
        for quit in menu.itemArray().iter().filter(|item| item.action() == Some(sel!(terminate:))) {
            quit.setKeyEquivalent(&NSString::new());
        }
    }
}
