module Main (main) where

collatz :: Int -> Int -> Int
collatz n steps = if n == 1 then steps else collatz (if even n then n `div` 2 else 3 * n + 1) (steps + 1)

longest :: Int -> Int -> Int
longest n best = if n == 0 then best else longest (n - 1) (max best (collatz n 0))

euclid :: Int -> Int -> Int
euclid a b = if b == 0 then a else euclid b (a `mod` b)

coprimes :: Int -> Int -> Int -> Int
coprimes i j count
  | i == 0 = count
  | j == 0 = coprimes (i - 1) (i - 1) count
  | otherwise = coprimes i (j - 1) (if euclid i j == 1 then count + 1 else count)

fib :: Int -> Int
fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

main :: IO ()
main = mapM_ print [longest 300000 0, coprimes 2000 2000 0, fib 35]
