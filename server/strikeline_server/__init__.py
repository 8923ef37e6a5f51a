"""The venue process: gateway, feed, journal, HTTP and command line. Private to Strikeline."""
