join([], Ys, Ys).
join([X|Xs], Ys, [X|Zs]) :- join(Xs, Ys, Zs).

leaves([item], 1).
leaves([open|Tokens], Sum) :- join(Inner, [close], Tokens), join(L, R, Inner), leaves(L, M), leaves(R, N), Sum is M + N.

full(0, [item]) :- !.
full(Depth, [open|Tokens]) :- Less is Depth - 1, full(Less, Half), join(Half, [close], End), join(Half, End, Tokens).

main :- full(5, Tokens), leaves(Tokens, N), write('n = '), write(N), nl, fail.
main :- write('no more answers'), nl, halt.
:- initialization(main).
