module Main (main) where

primes :: [Int]
primes = 2 : filter isPrime (iterate (+ 2) 3)

isPrime :: Int -> Bool
isPrime n = not (any (\p -> n `mod` p == 0) (takeWhile (\p -> p * p <= n) primes))

merge :: [Int] -> [Int] -> [Int]
merge (x : xs) (y : ys)
  | x < y = x : merge xs (y : ys)
  | x == y = x : merge xs ys
  | otherwise = y : merge (x : xs) ys
merge xs ys = xs ++ ys

hamming :: [Int]
hamming = 1 : merge (map (2 *) hamming) (merge (map (3 *) hamming) (map (5 *) hamming))

noise :: Int -> [Int]
noise = iterate (\x -> (x * 75 + 74) `mod` 65537)

rises :: [Int] -> [Int]
rises xs = filter (> 0) (zipWith (-) (tail xs) xs)

main :: IO ()
main = mapM_ print [primes !! 150000, hamming !! 9000, sum (take 5000000 (rises (noise 1)))]
