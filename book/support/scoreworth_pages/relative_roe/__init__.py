"""The page of the chapter relative-roe."""

from scoreworth_pages.relative_roe.page import Page

open = Page
