using static Logherd.Formats.Text.PackRule;

namespace Logherd.Formats.Text;

/// <summary>Haskell, OCaml, Elixir, Erlang, Elm, Julia and Nix.</summary>
internal static class FunctionalPack
{
    public static readonly PackRule[] Rules =
    [
        // GHC, Cabal, Stack, Hspec, QuickCheck and HLint
        Diagnosis(".hs:|.lhs:", @"^(\S+ *> )?\S+\.l?hs:[\d(),:-]+:( error:| Error:|$)"),
        Diagnosis("Could not resolve dependencies|While constructing the build plan"),
        Assertion("*** Failed! |### Failure in|### Error in"),
        TestCounts(": FAIL|out of ", @"^Test suite \S+: FAIL|^[1-9]\d* out of \d+ tests failed"),

        // OCaml
        Diagnosis("Error: Unbound |Error: This expression has type"),

        // Elixir, ExUnit and Mix
        FailedTest(") test |) doctest |) property ", @"^\d+\) (test|doctest|property) .*\)$"),
        Diagnosis("** (", @"^\*\* \((CompileError|SyntaxError|TokenMissingError|Mix)\)"),
        Message("** (", @"^\*\* \([\w.]+\) "),
        Summary("== Compilation error|Compilation failed due to warnings"),

        // Erlang, EUnit, Common Test and Dialyzer
        Diagnosis(".erl:|.hrl:", @"^\S+\.[eh]rl:\d+:(\d+:)? (?!Warning)"),
        Assertion("*failed*|%%% ", @"\*failed\*$|^%%% .*: FAILED"),

        // Elm, Julia and Nix
        Diagnosis("-- TYPE MISMATCH -|-- NAMING ERROR -|-- MISSING PATTERNS -"),
        Assertion(": Test Failed at |: Error During Test at |ERROR: LoadError: "),
        Diagnosis("hash mismatch in fixed-output derivation"),
        Summary("error: builder for '"),
    ];
}
