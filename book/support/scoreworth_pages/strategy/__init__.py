"""The page of the chapter strategy."""

from scoreworth_pages.strategy.page import Page

open = Page
