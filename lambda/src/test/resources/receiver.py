"""Asks pyspf about addresses without pause, and prints each verdict that is not a pass.

Usage: receiver.py RESOLVER_PORT ADDRESS...
"""
import itertools
import random
import sys
import time

import dns.resolver
import spf

resolver = dns.resolver.default_resolver = dns.resolver.Resolver(configure=False)
resolver.port, resolver.nameservers = int(sys.argv[1]), ["127.0.0.1"]

# A real cache learns the records at different times, so they expire at different times.
for position in range(3):
    resolver.resolve(f"spf{position}.example.com", "TXT")
    time.sleep(1.05)

random.seed(1)
for count in itertools.count(1):
    address = random.choice(sys.argv[2:])
    result, explanation = spf.check2(address, "mail@example.com", "mail.example.com")
    if result != "pass":
        print(address, result, explanation, flush=True)
    if count % 100 == 0:
        print("checked", count, file=sys.stderr, flush=True)
