# yaml-language-server: $schema=../spec.schema.json
# The default lock: newcomers may go first, but a waiter is not starved.
name: Barging
structure: lock
