"""The page of the chapter rebuild."""

from scoreworth_pages.rebuild.page import Page

open = Page
