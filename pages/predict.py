from gwrapp.ui.shell import open_page

open_page()
