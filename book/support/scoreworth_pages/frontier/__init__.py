"""The page of the chapter frontier."""

from scoreworth_pages.frontier.page import Page

open = Page
