module Main (main) where

data Expr
  = Number Int | Var Int | Minus Expr Expr | Below Expr Expr Expr Expr
  | Lambda Expr | Fix Expr | Apply Expr Expr
data Value = Whole Int | Closure Expr [Value] | Recursive Expr [Value]

nth :: Int -> [a] -> a
nth n (x : xs) = if n == 0 then x else nth (n - 1) xs
nth _ [] = error "unbound"

toInt :: Value -> Int
toInt (Whole n) = n
toInt _ = error "no number"

run :: Expr -> [Value] -> Value
run (Number n) _ = Whole n
run (Var n) env = nth n env
run (Minus a b) env = Whole (toInt (run a env) - toInt (run b env))
run (Below a b t e) env = if toInt (run a env) < toInt (run b env) then run t env else run e env
run (Lambda body) env = Closure body env
run (Fix body) env = Recursive body env
run (Apply f a) env = call (run f env) (run a env)

call :: Value -> Value -> Value
call (Closure body env) x = run body (x : env)
call (Recursive body env) x = run body (x : Recursive body env : env)
call _ _ = error "no function"

apply3 :: Expr -> Expr -> Expr -> Expr -> Expr
apply3 f a b = Apply (Apply (Apply f a) b)

turn :: Int -> Int -> Int -> Expr
turn a b c = apply3 (Var 3) (Minus (Var a) (Number 1)) (Var b) (Var c)

tak :: Expr
tak = Fix (Lambda (Lambda (Below (Var 1) (Var 2) (apply3 (Var 3) (turn 2 1 0) (turn 1 0 2) (turn 0 2 1)) (Var 0))))

main :: IO ()
main = print (toInt (run (apply3 tak (Number 27) (Number 18) (Number 9)) []))
