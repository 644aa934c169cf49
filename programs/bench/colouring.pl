attacks(A, B) :-
    Rows is A // 6 - B // 6, Columns is A mod 6 - B mod 6,
    ( Rows =:= 0 ; Columns =:= 0 ; Rows =:= Columns ; Rows + Columns =:= 0 ), !.

fits([], _, _).
fits([Other-D|Rest], Square, C) :- ( C =\= D -> true ; \+ attacks(Square, Other) ), fits(Rest, Square, C).

paint(36, _, _) :- !.
paint(Square, Count, Done) :-
    between(1, Count, C), fits(Done, Square, C), Next is Square + 1, paint(Next, Count, [Square-C|Done]).

main :- ( paint(0, 6, []) -> write(yes) ; write('no answer') ), nl, halt.
:- initialization(main).
