"""The page of the chapter survival."""

from scoreworth_pages.survival.page import Page

open = Page
